import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { textSchema } from "../../protocol/payload.js";
import { NO_DEEDS, NO_TOTALS } from "../rules/graph/tallies.js";
import type { Reader } from "../store/database.js";
import { deeds, edges, graphTotals } from "../store/graph-tables.js";
import { select, selectByKey } from "../store/select.js";
import type { RowOf } from "../store/table.js";
import { modelQuery, modelsQuery, modelVersionsQuery } from "./models.js";
import { fixesQuery, problemsQuery, rewardsQuery, skillsQuery } from "./problems.js";
import { LimitSchema, query } from "./query.js";
import { assignmentsQuery, tasksQuery } from "./tasks.js";

export const MAX_GRAPH_DEPTH = 8;
export const DEFAULT_PATH_DEPTH = 6;
/** One walk reads no more links than this, however the graph is shaped. */
export const MAX_WALKED_EDGES = 5000;

const Text = textSchema(1024);
export const DepthSchema = v.pipe(CountSchema, v.minValue(1), v.maxValue(MAX_GRAPH_DEPTH));

export const EdgeSchema = v.object({ from: v.string(), relation: v.string(), to: v.string() });

/** A link between two nodes, each written `<kind>:<id>`. */
export type Edge = v.InferOutput<typeof EdgeSchema>;

function toEdge({ node, other, relation, outward }: RowOf<typeof edges>): Edge {
  return outward === 1 ? { from: node, relation, to: other } : { from: other, relation, to: node };
}

/** Breadth first, in both directions, until `goal` if there is one. `via` has the last link of the way to each node. */
async function walk(
  sql: Reader,
  start: string,
  depth: number,
  goal?: string,
): Promise<{ found: Edge[]; via: Map<string, RowOf<typeof edges>>; complete: boolean }> {
  const [found, via, done] = [[] as Edge[], new Map<string, RowOf<typeof edges>>(), new Set<string>()];
  const distances = new Map([[start, 0]]);
  let budget = MAX_WALKED_EDGES;
  for (const [node, distance] of distances) {
    if (distance === depth || budget === 0 || distances.has(goal ?? "")) break;
    const rows = await select(sql, edges, { where: [["node = ?", node]], orderBy: "other, relation", limit: budget });
    budget -= rows.length;
    done.add(node);
    for (const row of rows.filter(({ other }) => !done.has(other))) {
      found.push(toEdge(row));
      if (!distances.has(row.other)) distances.set(row.other, distance + 1);
      // Of two links between the same nodes, `solves` sorts after `proposed_for`, and says more.
      if ((via.get(row.other)?.node ?? node) === node && distances.get(row.other) === distance + 1)
        via.set(row.other, row);
    }
  }
  return { found, via, complete: budget > 0 };
}

export const neighboursQuery = query({
  name: "neighbours",
  summary: "The links within some steps of a node; `complete` is false if there were too many to read",
  params: v.object({ node: Text, depth: DepthSchema }),
  result: v.object({ edges: v.array(EdgeSchema), complete: v.boolean() }),
  async run(sql, { node, depth }) {
    const { found, complete } = await walk(sql, node, depth);
    return { edges: found, complete };
  },
});

export const pathQuery = query({
  name: "path",
  summary: "The links of a shortest path between two nodes, or null if none was found",
  params: v.object({ from: Text, to: Text, maxDepth: DepthSchema }),
  result: v.object({ edges: v.nullable(v.array(EdgeSchema)), complete: v.boolean() }),
  async run(sql, { from, to, maxDepth }) {
    const { via, complete } = await walk(sql, from, maxDepth, to);
    const path: Edge[] = [];
    for (let last = via.get(to); last; last = via.get(last.node)) path.unshift(toEdge(last));
    return { edges: path.length > 0 || from === to ? path : null, complete };
  },
});

export const edgesQuery = query({
  name: "edges",
  summary: "Every link of the graph, a page at a time",
  params: v.object({ after: v.optional(v.object({ from: Text, relation: Text, to: Text })), limit: LimitSchema }),
  result: v.array(EdgeSchema),
  async run(sql, { after, limit }) {
    const where = [
      ["outward = ?", 1],
      ["(node, other, relation) > (?, ?, ?)", after?.from, after?.to, after?.relation],
    ] as const;
    return (await select(sql, edges, { where, orderBy: "node, other, relation", limit })).map(toEdge);
  },
});

const Count = CountSchema;

export const deedsQuery = query({
  name: "deeds",
  summary: "What an account has done in the graph, from which its reputation follows",
  params: v.object({ address: AddressSchema }),
  result: v.object({
    address: AddressSchema,
    posted: Count,
    observed: Count,
    solved: Count,
    rejected: Count,
    upheld: Count,
    overruled: Count,
  }),
  run: async (sql, { address }) => (await selectByKey(sql, deeds, { address })) ?? { address, ...NO_DEEDS },
});

export const graphTotalsQuery = query({
  name: "graph-totals",
  summary: "How many problems, skills and proofs there are, and the bounties in escrow",
  params: v.object({}),
  result: v.object({
    problems: Count,
    solved: Count,
    refunded: Count,
    skills: Count,
    validated: Count,
    proofs: Count,
    bounties: AmountSchema,
  }),
  async run(sql) {
    const { id: _id, ...totals } = (await selectByKey(sql, graphTotals, { id: 0 })) ?? { id: 0, ...NO_TOTALS };
    return totals;
  },
});

export const GRAPH_QUERIES = [
  problemsQuery,
  skillsQuery,
  fixesQuery,
  rewardsQuery,
  tasksQuery,
  assignmentsQuery,
  neighboursQuery,
  pathQuery,
  edgesQuery,
  deedsQuery,
  graphTotalsQuery,
  modelQuery,
  modelsQuery,
  modelVersionsQuery,
];
