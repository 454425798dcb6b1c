import type { Capability } from "../../ledger/queries/capabilities.js";
import { collect, pages } from "../../ledger/queries/query.js";
import { MAX_SEARCH_LENGTH, MAX_SEARCH_WORDS, type SearchParams, searchQuery } from "../../ledger/queries/search.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { parseAmount } from "../../protocol/amount.js";
import { searchPrefixes } from "../../protocol/words.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import { type CapabilitySummary, summarize } from "./list.js";

export const DEFAULT_RESULTS = 20;

export interface SearchRequest extends Pick<SearchParams, "text" | "type" | "fields" | "minUses" | "after"> {
  /** An address or a wallet's name. */
  owner?: string | undefined;
  /** NRN. */
  minPrice?: string | undefined;
  maxPrice?: string | undefined;
  sort?: SearchParams["sort"] | undefined;
  limit?: number | undefined;
}

/** Capabilities that have every word of `text`, at their latest versions. The words are never query syntax. */
export async function searchCapabilities(ctx: Context, request: SearchRequest = {}): Promise<CapabilitySummary[]> {
  const { text = "", type, fields = [], minUses, sort = "relevance" } = request;
  if (text.length > MAX_SEARCH_LENGTH || Math.max(searchPrefixes(text).length, fields.length) > MAX_SEARCH_WORDS) {
    const message = `A search has at most ${MAX_SEARCH_WORDS} words and ${MAX_SEARCH_WORDS} fields.`;
    throw invalid("search_too_long", message, "Keep the most telling ones.");
  }
  const [minPrice, maxPrice] = [request.minPrice, request.maxPrice].map((price) =>
    price === undefined ? undefined : parseAmount(price),
  );
  const owner = request.owner === undefined ? undefined : resolveAddress(ctx, request.owner);
  const filter = { text, type, fields, minUses, sort, minPrice, maxPrice, owner };
  const ledger = await ledgerOf(ctx);
  const found = pages<Capability>(request.limit ?? DEFAULT_RESULTS, (limit, last) =>
    ledger.read(searchQuery, { ...filter, limit, after: last?.descriptor.id ?? request.after }),
  );
  return (await collect(found)).map(summarize);
}
