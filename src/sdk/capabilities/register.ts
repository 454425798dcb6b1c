import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { capabilityIdOf, type Descriptor, type Kind, RESOURCE_TYPES } from "../../protocol/descriptor.js";
import { parseSchemaText } from "../../protocol/json-schema.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import type { Authored } from "./authored.js";
import { draftOf } from "./draft.js";
import { findCapability } from "./find.js";
import { type Draft, type Published, publishDescriptor } from "./publish.js";
import { isDocumentPath, isPluginPath, parseHint, readAuthored, readAuthoredFile } from "./sources.js";

/** What is given here takes the place of the same field in the descriptor. */
export interface RegisterRequest {
  /** The path of a plugin's folder or package, or of a descriptor. An update also takes a capability. */
  source?: string | undefined;
  /** A descriptor's path, or the descriptor itself. */
  descriptor?: Json | undefined;
  type?: Kind | undefined;
  /** The path of a plugin that backs it. */
  plugin?: string | undefined;
  /** The path of a resource's content. */
  file?: string | undefined;
  id?: string | undefined;
  name?: string | undefined;
  version?: string | undefined;
  description?: string | undefined;
  /** NRN for each call. A registration is free, and an update keeps its price, unless it is given. */
  price?: string | undefined;
  locationHints?: readonly string[] | undefined;
  /** The URL of the gateway that runs it for paying callers, or `none`. */
  hostedAt?: string | undefined;
  /** The address, wallet or agent that signs for that gateway, if it is not the owner. */
  executor?: string | undefined;
  /** The transaction's fee in base units, in place of the chain's own. */
  fee?: bigint | undefined;
}

async function readSources(ctx: Context, { source, descriptor, type }: RegisterRequest): Promise<[Authored, string]> {
  const path = source === undefined ? undefined : resolve(ctx.cwd, source);
  const isData = type !== "PLUGIN" && RESOURCE_TYPES.some((one) => one === type);
  const content =
    path && (isData && !isDocumentPath(path) ? { file: path } : isPluginPath(path) ? { plugin: path } : undefined);
  if (path && !content && descriptor !== undefined)
    throw invalid("conflicting_options", `${source} and --descriptor are both descriptors.`, "Give one.");
  const file = typeof descriptor === "string" ? resolve(ctx.cwd, descriptor) : content ? undefined : path;
  if (file !== undefined) return [{ ...(await readAuthoredFile(ctx, file)), ...content }, file];
  const name = descriptor === undefined ? (path ?? "The capability") : "The descriptor";
  return [{ ...readAuthored(ctx, descriptor ?? {}, name, ctx.cwd), ...content }, name];
}

function withRequest(ctx: Context, fields: Authored, request: RegisterRequest): Authored {
  const { type, id, name, version, description, price, locationHints = [] } = request;
  const [plugin, file] = [request.plugin, request.file].map((path) =>
    path === undefined ? path : resolve(ctx.cwd, path),
  );
  const given = Object.entries({ type, id, name, version, description, price, plugin, file });
  const hints = [...locationHints.map((hint) => parseHint(hint, ctx.cwd)), ...(fields.locationHints ?? [])];
  const base = { ...fields, capabilityType: fields.capabilityType ?? fields.type, locationHints: hints };
  const narrower = type === "RESOURCE" && fields.type !== undefined ? { type: fields.type } : {};
  return { ...base, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)), ...narrower };
}

export function withHosting(
  ctx: Context,
  draft: Draft,
  { hostedAt, executor }: Pick<RegisterRequest, "hostedAt" | "executor">,
  previous?: Descriptor,
): Draft {
  if (hostedAt === "none") return { ...draft, hosting: undefined };
  if (hostedAt === undefined && executor === undefined) return draft;
  const kept = draft.hosting ?? previous?.hosting;
  const url = hostedAt ?? kept?.url;
  if (url === undefined)
    throw invalid("missing_option", "--executor is for a hosted capability.", "Add --hosted-at <url>.");
  return {
    ...draft,
    hosting: { url, executor: executor === undefined ? kept?.executor : resolveAddress(ctx, executor) },
  };
}

function requireSomething({ source, descriptor, plugin, file, name }: RegisterRequest, verb: string): void {
  if ((source ?? descriptor ?? plugin ?? file ?? name) === undefined)
    throw invalid(
      "missing_argument",
      `There is nothing to ${verb}.`,
      "Give a plugin's folder or package, a descriptor, or --file <path>.",
    );
}

export async function registerCapability(ctx: Context, request: RegisterRequest): Promise<Published> {
  requireSomething(request, "register");
  const [fields, source] = await readSources(ctx, request);
  const draft = await draftOf(ctx, withRequest(ctx, fields, request), source);
  return publishDescriptor(ctx, withHosting(ctx, draft, request), { fee: request.fee });
}

/** The published descriptor as the start of the next one. What describes its content goes when that is replaced. */
function carriedOver(previous: Descriptor, { plugin, file, version }: RegisterRequest): Authored {
  const { id, name, capabilityType, resourceType } = previous;
  if (plugin !== undefined) return { id, name, capabilityType, resourceType };
  if (version === undefined) {
    const message = `${id} is at ${previous.version}, and a published version never changes.`;
    throw invalid("missing_option", message, "Name the new one with --version.");
  }
  const replaced =
    file === undefined ? {} : { contentHash: undefined, schema: { ...previous.schema, locationHints: undefined } };
  const parametersSchema = parseSchemaText(previous.parametersSchemaJSON);
  return { ...previous, owner: undefined, parametersSchema, ...replaced } as Authored;
}

/** A plugin's folder does not say whether it was registered as a plugin or as a tool. */
async function asRegistered(ctx: Context, draft: Draft, fields: Authored): Promise<Draft> {
  if (!fields.plugin || (fields.type ?? fields.capabilityType ?? fields.id) !== undefined) return draft;
  const ledger = await ledgerOf(ctx);
  const id = capabilityIdOf(draft.name, "TOOL");
  const isTool =
    !(await ledger.read(capabilityQuery, { id: draft.id ?? "" })) && (await ledger.read(capabilityQuery, { id }));
  return isTool ? { ...draft, id, capabilityType: "TOOL", resourceType: undefined } : draft;
}

/** Publishes a new version, from new files or, when `source` is a capability, from that version of it. */
export async function updateCapability(ctx: Context, request: RegisterRequest): Promise<Published> {
  const { source = request.id } = request;
  requireSomething({ ...request, source }, "update");
  const isPath =
    source === undefined ||
    (existsSync(resolve(ctx.cwd, source)) && source !== request.id) ||
    /^[^:]*[/\\]/.test(source) ||
    isDocumentPath(source);
  const reference = isPath ? request.id : source;
  const base = reference === undefined ? undefined : (await findCapability(ctx, reference)).descriptor;
  const [fields, name] =
    base && !isPath && request.descriptor === undefined
      ? [carriedOver(base, request), base.id]
      : await readSources(ctx, { ...request, source: isPath ? source : undefined });
  const wanted = withRequest(ctx, { capabilityType: base?.capabilityType, ...fields }, { ...request, id: base?.id });
  const draft = await asRegistered(ctx, await draftOf(ctx, wanted, name), wanted);
  const latest = await (await ledgerOf(ctx)).read(capabilityQuery, { id: draft.id ?? "" });
  return publishDescriptor(ctx, withHosting(ctx, draft, request, latest?.descriptor), {
    update: true,
    fee: request.fee,
  });
}
