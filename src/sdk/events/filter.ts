import { RULES } from "../../ledger/rules/index.js";
import { invalid } from "../../platform/errors.js";
import { didYouMean } from "../../platform/suggest.js";
import type { TransactionInfo } from "../node/lookup.js";

/** One accepted transaction. Its `type` is the transaction's, and its `index` is its id. */
export type LedgerEvent = TransactionInfo;

const EVENT_TYPES: readonly string[] = [...RULES.keys()];

/** A type may be cut short at either end, by whole words: `capability` means registrations, updates and calls. */
function typesMeant(given: string): string[] {
  const words = `_${given.toLowerCase().replace(/[-.]/g, "_")}_`;
  const meant = EVENT_TYPES.filter((type) => `_${type}_`.includes(words));
  if (meant.length > 0) return meant;
  const short = EVENT_TYPES.map((type) => type.replace(/_txn$/, ""));
  throw invalid(
    "bad_event_type",
    `"${given}" is not a type of event.`,
    didYouMean(given, short, `There are: ${short.join(", ")}.`),
  );
}

/** With no types, it matches every event. */
export function matcherOf(types: readonly string[] = []): (event: LedgerEvent) => boolean {
  const wanted = new Set(types.flatMap(typesMeant));
  return ({ type }) => wanted.size === 0 || wanted.has(type);
}
