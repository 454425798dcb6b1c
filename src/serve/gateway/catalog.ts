import { type JsonObject, textOf } from "../../platform/json.js";
import { type ItemKind, TRAITS } from "../../sdk/servers/items.js";
import { fitName } from "./names.js";
import type { Offer } from "./offer.js";

/** Offers of one kind by what a request names them with: a tool's or a prompt's name, or a resource's URI. */
export type Catalog = ReadonlyMap<string, Offer>;

/** An earlier offer keeps its name. */
export function buildCatalog(kind: ItemKind, offers: readonly Offer[]): Catalog {
  const catalog = new Map<string, Offer>();
  const seen = new Set<string>();
  for (const offer of offers) {
    if (offer.kind !== kind || seen.has(offer.id)) continue;
    seen.add(offer.id);
    const wish = textOf(offer.definition, TRAITS[kind].key) ?? "";
    const key = kind === "resources" ? wish : fitName(wish, offer.id, (name) => catalog.has(name));
    const definition: JsonObject = { ...offer.definition, [TRAITS[kind].key]: key };
    if (!catalog.has(key)) catalog.set(key, { ...offer, definition });
  }
  return catalog;
}

/** Remembers the last result, for as long as the arguments are the very same objects. */
export function rememberLast<Part, Result>(
  make: (parts: readonly Part[]) => Result,
): (parts: readonly Part[]) => Result {
  let last: { parts: readonly Part[]; result: Result } | undefined;
  return (parts) => {
    if (last?.parts.length !== parts.length || last.parts.some((part, index) => part !== parts[index]))
      last = { parts, result: make(parts) };
    return last.result;
  };
}
