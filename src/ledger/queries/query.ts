import * as v from "valibot";
import { CountSchema } from "../../protocol/amount.js";
import type { Reader } from "../store/database.js";

/**
 * One question that a ledger answers. An embedded ledger calls `run`. Across a network, the name and the parameters
 * travel as JSON, and each side parses what it receives with these schemas.
 */
export interface Query<Params = never, Result = unknown> {
  name: string;
  /** What it answers, in a line. */
  summary: string;
  params: v.GenericSchema<unknown, Params>;
  result: v.GenericSchema<unknown, Result>;
  run(sql: Reader, params: Params): Promise<Result>;
}

export function query<Params, Result>(definition: {
  name: string;
  summary: string;
  params: v.GenericSchema<unknown, Params>;
  result: v.GenericSchema<unknown, Result>;
  run(sql: Reader, params: NoInfer<Params>): Promise<NoInfer<Result>>;
}): Query<Params, Result> {
  return definition;
}

/** The most rows in one answer. */
export const MAX_PAGE = 1000;

export const LimitSchema = v.pipe(CountSchema, v.minValue(1), v.maxValue(MAX_PAGE));

/** Yields up to `limit` items of any number, asking `fetchPage` for a page at a time, after the last item seen. */
export async function* pages<Item>(
  limit: number,
  fetchPage: (size: number, last: Item | undefined) => Promise<Item[]>,
  pageSize: number = MAX_PAGE,
): AsyncGenerator<Item> {
  let last: Item | undefined;
  for (let left = limit; left > 0; left -= pageSize) {
    const page = await fetchPage(Math.min(left, pageSize), last);
    yield* page;
    if (page.length < pageSize) return;
    last = page.at(-1);
  }
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}
