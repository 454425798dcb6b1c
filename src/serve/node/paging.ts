import * as v from "valibot";
import { LimitSchema } from "../../ledger/queries/query.js";
import type { Call } from "../http/route.js";

export const PageSizeSchema = v.optional(LimitSchema, 100);

/** Names the next page in a Link header, if this one is full. `cursor` gives the parameters that follow an item. */
export function paged<Item>(
  { request, response, input }: Call<{ limit: number }>,
  items: Item[],
  cursor: (last: Item) => Record<string, string | number>,
  isFull: boolean = items.length === input.limit,
): Item[] {
  const last = items.at(-1);
  if (last === undefined || !isFull) return items;
  const next = new URLSearchParams(request.url?.split("?")[1]);
  for (const [name, value] of Object.entries(cursor(last))) next.set(name, String(value));
  // The link has no path, so it holds under any prefix or proxy.
  response.setHeader("link", `<?${next.toString()}>; rel="next"`);
  return items;
}
