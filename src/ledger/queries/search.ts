import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { KINDS, unknownCapability } from "../../protocol/descriptor.js";
import { textSchema } from "../../protocol/payload.js";
import { TERM } from "../../protocol/terms.js";
import { searchPrefixes } from "../../protocol/words.js";
import type { Reader } from "../store/database.js";
import { type Condition, selectByKey } from "../store/select.js";
import { capabilities } from "../store/tables.js";
import { CapabilitySchema, loadLatest } from "./capabilities.js";
import { LimitSchema, query } from "./query.js";
import { type Criterion, hasTerm, inRange, type Order, type Row, runSearch, type Search } from "./search-plan.js";
import { stepsQuery, usageQuery } from "./usage.js";

export const SORTS = ["relevance", "uses", "price", "name", "newest"] as const;
export const MAX_SEARCH_WORDS = 16;
export const MAX_SEARCH_LENGTH = 1024;

const ORDERS: Record<(typeof SORTS)[number], Order> = {
  relevance: { columns: ["uses", "idx"], descending: true },
  uses: { columns: ["uses", "idx"], descending: true },
  price: { columns: ["price", "id"], descending: false },
  name: { columns: ["id"], descending: false },
  newest: { columns: ["idx"], descending: true },
};

const TextSchema = textSchema(MAX_SEARCH_LENGTH);

export const SearchSchema = v.object({
  text: v.optional(TextSchema),
  type: v.optional(v.picklist(KINDS)),
  owner: v.optional(AddressSchema),
  fields: v.optional(v.pipe(v.array(TextSchema), v.maxLength(MAX_SEARCH_WORDS))),
  minPrice: v.optional(AmountSchema),
  maxPrice: v.optional(AmountSchema),
  minUses: v.optional(CountSchema),
  sort: v.picklist(SORTS),
  after: v.optional(TextSchema),
  limit: LimitSchema,
});

export type SearchParams = v.InferOutput<typeof SearchSchema>;

function searchOf(params: SearchParams, words: readonly string[], after: Row | undefined): Search {
  const { type, owner, fields = [], minUses, sort, limit } = params;
  const [least, most] = [params.minPrice, params.maxPrice].map((price) =>
    price === undefined ? undefined : Number(price),
  );
  const exact = [...fields.map(TERM.field), ...(type ? [TERM.type(type)] : []), ...(owner ? [TERM.owner(owner)] : [])];
  const criteria = [
    ...words.map((word) => hasTerm(TERM.word(word), "prefix")),
    ...exact.map((term) => hasTerm(term, "exact")),
    ...(least === undefined && most === undefined ? [] : [inRange("price", least, most)]),
    ...(minUses === undefined ? [] : [inRange("uses", minUses)]),
  ];
  const bounds: Condition[] = sort === "price" ? [["price >= ?", least]] : [];
  return { criteria, tests: [], order: ORDERS[sort], bounds, after, limit };
}

/** Those with every word in their name, and then the rest. */
async function byRelevance(sql: Reader, search: Search, inName: readonly Criterion[]): Promise<Row[]> {
  const [test, values] = [inName.map((one) => one.test).join(" AND "), inName.flatMap((one) => one.values)];
  const { after, limit } = search;
  const isPastNames =
    after &&
    (await sql.all(`SELECT id FROM capabilities AS c WHERE id = ? AND ${test}`, [after.id ?? "", ...values])).length ===
      0;
  const named = isPastNames ? [] : await runSearch(sql, { ...search, criteria: [...inName, ...search.criteria] });
  if (named.length === limit) return named;
  const rest = { after: isPastNames ? after : undefined, limit: limit - named.length };
  return [...named, ...(await runSearch(sql, { ...search, ...rest, tests: [[`NOT (${test})`, ...values]] }))];
}

export const searchQuery = query({
  name: "search",
  summary: "Capabilities that have all the words and pass the filters, sorted, starting after the id `after`",
  params: SearchSchema,
  result: v.array(CapabilitySchema),
  async run(sql, params) {
    const words = searchPrefixes(params.text ?? "").slice(0, MAX_SEARCH_WORDS);
    if (words.length === 0 && params.text?.trim()) return [];
    const after = params.after === undefined ? undefined : await selectByKey(sql, capabilities, { id: params.after });
    if (params.after !== undefined && !after) throw unknownCapability(params.after);
    const search = searchOf(params, words, after);
    const inName = params.sort === "relevance" ? words.map((word) => hasTerm(TERM.nameWord(word), "prefix")) : [];
    return loadLatest(sql, await (inName.length > 0 ? byRelevance(sql, search, inName) : runSearch(sql, search)));
  },
});

export const SEARCH_QUERIES = [searchQuery, usageQuery, stepsQuery];
