import * as v from "valibot";
import { QUERIES } from "../../ledger/queries/index.js";
import {
  BlockSchema,
  blocksQuery,
  consistencyQuery,
  entriesQuery,
  EntrySchema,
  entryQuery,
  headQuery,
  inclusionQuery,
} from "../../ledger/queries/log.js";
import type { Query } from "../../ledger/queries/query.js";
import { searchQuery, SearchSchema } from "../../ledger/queries/search.js";
import { notFound } from "../../platform/errors.js";
import { CountSchema } from "../../protocol/amount.js";
import { parseTxHash } from "../../protocol/hash.js";
import { sendText } from "../http/app.js";
import { type NodeRoute, route } from "./host.js";
import { paged, PageSizeSchema } from "./paging.js";

/** A route that answers with one of the ledger's queries, as it is. */
function queryRoute<Params>(method: "GET" | "POST", path: string, query: Query<Params>): NodeRoute {
  const { summary, params: input, result } = query;
  return route({
    method,
    path,
    summary,
    scope: "read",
    input,
    result,
    handle: ({ ledger }, call) => ledger.read(query, call.input),
  });
}

const reading = { method: "GET", scope: "read" } as const;
const RangeSchema = v.object({ from: v.optional(CountSchema, 0), limit: PageSizeSchema });

export const LOG_ROUTES = [
  ...QUERIES.map((query) => queryRoute("POST", `/v1/query/${query.name}`, query)),
  queryRoute("GET", "/v1/proofs/inclusion", inclusionQuery),
  queryRoute("GET", "/v1/proofs/consistency", consistencyQuery),
  route({
    ...reading,
    path: "/v1/checkpoint",
    summary: "The newest checkpoint, as a C2SP signed note",
    sends: "text/plain",
    handle: async ({ ledger }, { response }) =>
      sendText(response, "text/plain; charset=utf-8", (await ledger.read(headQuery, {})).checkpoint),
  }),
  route({
    ...reading,
    path: "/v1/blocks",
    summary: blocksQuery.summary,
    input: RangeSchema,
    result: blocksQuery.result,
    async handle({ ledger }, call) {
      const [blocks, head] = [await ledger.read(blocksQuery, call.input), await ledger.read(headQuery, {})];
      return paged(call, blocks, ({ height }) => ({ from: height + 1 }), blocks.at(-1)?.height !== head.height);
    },
  }),
  route({
    ...reading,
    path: "/v1/blocks/:height",
    summary: "One block, with its entries and its checkpoint",
    input: v.object({ height: CountSchema }),
    result: BlockSchema,
    async handle({ ledger }, { input: { height } }) {
      const [block] = await ledger.read(blocksQuery, { from: height, limit: 1 });
      if (block) return block;
      throw notFound("block_not_found", `There is no block ${height}.`, "See the newest at /chain/head.");
    },
  }),
  route({
    ...reading,
    path: "/v1/transactions",
    summary: entriesQuery.summary,
    input: RangeSchema,
    result: entriesQuery.result,
    async handle({ ledger }, call) {
      const [entries, head] = [await ledger.read(entriesQuery, call.input), await ledger.read(headQuery, {})];
      return paged(call, entries, ({ index }) => ({ from: index + 1 }), entries.at(-1)?.index !== head.size - 1);
    },
  }),
  route({
    ...reading,
    path: "/v1/transactions/:hash",
    summary: "One entry of the log, by its transaction's hash",
    input: v.object({ hash: v.string() }),
    result: EntrySchema,
    async handle({ ledger }, { input }) {
      const hash = parseTxHash(input.hash);
      const entry = await ledger.read(entryQuery, { hash });
      if (entry) return entry;
      throw notFound("transaction_not_found", `There is no transaction ${hash}.`, "A refused one is not logged.");
    },
  }),
  route({
    ...reading,
    path: "/v1/search",
    summary: searchQuery.summary,
    input: v.object({
      ...SearchSchema.entries,
      sort: v.optional(SearchSchema.entries.sort, "relevance"),
      limit: PageSizeSchema,
    }),
    result: searchQuery.result,
    handle: async ({ ledger }, call) =>
      paged(call, await ledger.read(searchQuery, call.input), ({ descriptor }) => ({ after: descriptor.id })),
  }),
];
