import type { Context } from "../../platform/context.js";
import { notFound } from "../../platform/errors.js";
import { looksLikeAddress } from "../../protocol/address.js";
import { formatUri, parseUri, type Uri } from "../../protocol/uri.js";
import { describeRecord } from "../audit/records.js";
import { namesCapability } from "../capabilities/find.js";
import { describeCapability } from "../capabilities/list.js";
import { getProblem } from "../graph/problems.js";
import { getSkill } from "../graph/skills.js";
import { getModel } from "../models/list.js";
import { getNodeInfo } from "../node/info.js";
import { getBalance } from "../nrn/balance.js";

async function fetchCanonical(
  ctx: Context,
  uri: Uri & { kind: "canonical" },
  text: string,
): Promise<object | undefined> {
  if (uri.type === "mcpcontext") return describeRecord(ctx, text);
  if (uri.type === "nrn" && looksLikeAddress(uri.id)) return getBalance(ctx, uri.id);
  if (uri.type === "llm") return getModel(ctx, text);
  if (["error", "errornode"].includes(uri.type)) return getProblem(ctx, text);
  if (["skill", "skillnode"].includes(uri.type)) return getSkill(ctx, text);
  if (uri.type !== "chain") return undefined;
  const node = await getNodeInfo(ctx);
  return formatUri({ id: node.chainId, type: "chain" }) === formatUri({ id: uri.id, type: "chain" }) ? node : undefined;
}

/** What a URI names on the chosen network, as the command that shows such a thing would give it. */
export async function fetchUri(ctx: Context, text: string): Promise<object> {
  const uri = parseUri(text.replace(/(?<=\/|\.[a-z]+)@[\w.+-]+$/, ""));
  if (namesCapability(uri)) return describeCapability(ctx, text);
  const found = uri.kind === "canonical" ? await fetchCanonical(ctx, uri, text) : undefined;
  if (found) return found;
  const hint =
    "knirv fetches capabilities, records, accounts, problems, skills, models and the chain. Check the network, with: knirv node info";
  throw notFound("uri_not_found", `${uri.canonical} names nothing on this network.`, hint);
}
