import { codeOf } from "../platform/errors.js";
import { isObject, type JsonObject } from "../platform/json.js";

export const MAX_PAGES = 1000;
export const MAX_ITEMS = 100_000;

/** What a server can list: the capability that announces it, its method, and the field that tells items apart. */
export const LISTS = {
  tools: { capability: "tools", method: "tools/list", key: "name" },
  prompts: { capability: "prompts", method: "prompts/list", key: "name" },
  resources: { capability: "resources", method: "resources/list", key: "uri" },
  resourceTemplates: { capability: "resources", method: "resources/templates/list", key: "uriTemplate" },
} as const;

export type ListKind = keyof typeof LISTS;

/**
 * Every item of a paged list, once. An empty cursor is a real one to some servers and the end to others, and some
 * never advance theirs. So any cursor is followed, for as long as following it brings something new.
 */
export async function allPages(
  kind: ListKind,
  fetchPage: (params: JsonObject) => Promise<JsonObject>,
  warn: (problem: string) => void,
): Promise<JsonObject[]> {
  const items = new Map<string, JsonObject>();
  const followed = new Set<string>();
  let cursor: string | undefined;
  for (let count = 0; count < MAX_PAGES && items.size < MAX_ITEMS; count++) {
    const page = await fetchPage(cursor === undefined ? {} : { cursor }).catch((error: unknown): JsonObject => {
      // Many servers with resources have no templates, and no method for them.
      const isEnd = cursor === "" || (cursor === undefined && kind === "resourceTemplates");
      if (isEnd && codeOf(error) === "server_refused") return {};
      throw error;
    });
    const [given, before] = [[page[kind]].flat().filter(isObject), items.size];
    for (const item of given) {
      const key = item[LISTS[kind].key];
      if (typeof key === "string" && !items.has(key)) items.set(key, item);
    }
    const next = page.nextCursor;
    const stuck = items.size === before && typeof next === "string" && (followed.has(next) || given.length > 0);
    if (typeof next !== "string" || stuck) return [...items.values()];
    followed.add((cursor = next));
  }
  warn(`its list of ${kind} does not end, so only the first ${items.size} are used`);
  return [...items.values()];
}
