import {
  DEFAULT_PATH_DEPTH,
  type Edge,
  edgesQuery,
  MAX_GRAPH_DEPTH,
  MAX_WALKED_EDGES,
  neighboursQuery,
  pathQuery,
} from "../../ledger/queries/graph.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { looksLikeAddress } from "../../protocol/address.js";
import { isTxHash } from "../../protocol/hash.js";
import { isProblemUri, pluginOfSkillUri } from "../../protocol/uri.js";
import { walletNames } from "../../wallet/store.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import { getProblem } from "./problems.js";
import { findSkill } from "./skills.js";

/** Nodes are written `<kind>:<id>`, the kind being `problem`, `skill`, `capability` or `account`. */
export interface Graph {
  nodes: string[];
  edges: Edge[];
}

/** A node's kind and id. Without `<kind>:`, the kind follows from the form of the id. */
export function splitNode(text: string): [kind: string, id: string] {
  const [, given, id = text] = /^(problem|skill|capability|account):(.+)$/.exec(text) ?? [];
  if (given !== undefined) return [given, id];
  if (isTxHash(id) || isProblemUri(id)) return ["problem", id];
  if (looksLikeAddress(id)) return ["account", id];
  return [id.includes("@") || pluginOfSkillUri(id) !== id ? "skill" : "capability", id];
}

/** Also takes the names of wallets and capabilities, and refuses what is not there. */
async function resolveNode(ctx: Context, text: string): Promise<string> {
  const [kind, id] = walletNames(ctx).includes(text) ? ["account", text] : splitNode(text);
  if (kind === "problem") return `problem:${(await getProblem(ctx, id)).id}`;
  if (kind === "account") return `account:${resolveAddress(ctx, id)}`;
  if (kind === "skill") return `skill:${(await findSkill(ctx, id)).id}`;
  return `capability:${id.endsWith(".external") ? id : (await findCapability(ctx, id)).descriptor.id}`;
}

function checkDepth(depth: number): number {
  if (Number.isInteger(depth) && depth >= 1 && depth <= MAX_GRAPH_DEPTH) return depth;
  throw invalid("bad_number", `A depth is from 1 to ${MAX_GRAPH_DEPTH}.`, "Give a smaller one.");
}

export function graphOf(edges: Edge[], first: readonly string[] = []): Graph {
  return { nodes: [...new Set([...first, ...edges.flatMap(({ from, to }) => [from, to])])], edges };
}

/** What is within `depth` links of a node, which comes first in `nodes`. */
export async function getNeighbours(
  ctx: Context,
  request: { node: string; depth?: number | undefined },
): Promise<Graph> {
  const [depth, node] = [checkDepth(request.depth ?? 1), await resolveNode(ctx, request.node)];
  const { edges, complete } = await (await ledgerOf(ctx)).read(neighboursQuery, { node, depth });
  if (!complete)
    ctx.ui.warn(`Only the first ${MAX_WALKED_EDGES} links were read. Lower --depth, or export the whole graph.`);
  return graphOf(edges, [node]);
}

/** A shortest path, following links in either direction. `nodes` is in its order. */
export async function findPath(
  ctx: Context,
  request: { from: string; to: string; maxDepth?: number | undefined },
): Promise<Graph> {
  const maxDepth = checkDepth(request.maxDepth ?? DEFAULT_PATH_DEPTH);
  const [from, to] = [await resolveNode(ctx, request.from), await resolveNode(ctx, request.to)];
  const { edges, complete } = await (await ledgerOf(ctx)).read(pathQuery, { from, to, maxDepth });
  if (edges) return graphOf(edges, [from]);
  const bound = complete ? `of up to ${maxDepth} links` : `within the first ${MAX_WALKED_EDGES} links`;
  throw notFound(
    "path_not_found",
    `There is no path ${bound} from ${from} to ${to}.`,
    "Raise --max-depth, or start from the other end.",
  );
}

export async function getWholeGraph(ctx: Context): Promise<Graph> {
  const ledger = await ledgerOf(ctx);
  return graphOf(await collect(pages<Edge>(Infinity, (limit, after) => ledger.read(edgesQuery, { limit, after }))));
}
