import { modelQuery, modelsQuery, type ModelVersion, modelVersionsQuery } from "../../ledger/queries/models.js";
import { MAX_HEAVY_PAGE } from "../../ledger/queries/problems.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import { isTxHash, parseTxHash } from "../../protocol/hash.js";
import { type Model, unknownModel } from "../../protocol/model.js";
import { formatUri, isUri, parseUri } from "../../protocol/uri.js";
import { ledgerOf } from "../ledger.js";

export interface ModelInfo
  extends Omit<Model, "format">, Pick<ModelVersion, "id" | "status" | "latest" | "owner" | "author"> {
  uri: string;
  publishedAt: string;
}

function uriOf(name: string): string {
  return formatUri({ id: name, type: "llm" });
}

function describeModel({
  id,
  status,
  latest,
  owner,
  author,
  time,
  model: { format: _format, ...model },
}: ModelVersion): ModelInfo {
  return { id, uri: uriOf(model.name), ...model, status, latest, owner, author, publishedAt: formatTime(time) };
}

async function nameOf(ctx: Context, text: string): Promise<string> {
  if (!isUri(text)) return text;
  const { canonical } = parseUri(text);
  // A name with a dot or an underscore is hashed in its URI, so it has to be looked for.
  return (await listModels(ctx)).find(({ uri }) => uri === canonical)?.name ?? text;
}

/** A name or a URI for the latest version, either with `@version`, or the id of a version or a proposal. */
export async function getModel(ctx: Context, reference: string): Promise<ModelInfo> {
  const [, name = reference, version] = /^(.+)@([\w.+-]+)$/.exec(reference) ?? [];
  const params = isTxHash(reference)
    ? { id: parseTxHash(reference) }
    : { name: await nameOf(ctx, name), version: version === "latest" ? undefined : version };
  const found = await (await ledgerOf(ctx)).read(modelQuery, params);
  if (found) return describeModel(found);
  throw unknownModel(reference);
}

/** Without a reference, the network's only model. Of several, the newest would be whichever a stranger published last. */
export async function latestModel(ctx: Context, reference?: string): Promise<ModelInfo> {
  if (reference !== undefined) return getModel(ctx, reference);
  const [only, other] = await (await ledgerOf(ctx)).read(modelsQuery, { limit: 2 });
  if (!only) throw notFound("model_not_found", "There is no model yet.", "Publish one with: knirv llm register <file>");
  if (other)
    throw invalid("ambiguous_model", "There are several models, so name one.", "List them with: knirv llm list");
  return describeModel(only);
}

/** Every model at its latest version, or one model's versions and proposals, newest first. */
export async function listModels(ctx: Context, model?: string): Promise<ModelInfo[]> {
  const ledger = await ledgerOf(ctx);
  const name = model === undefined ? undefined : (await getModel(ctx, model)).name;
  const fetchPage = (limit: number, last: ModelVersion | undefined): Promise<ModelVersion[]> =>
    name === undefined
      ? ledger.read(modelsQuery, { limit, after: last?.model.name })
      : ledger.read(modelVersionsQuery, { name, limit, before: last?.idx });
  return (await collect(pages(Infinity, fetchPage, MAX_HEAVY_PAGE))).map(describeModel);
}
