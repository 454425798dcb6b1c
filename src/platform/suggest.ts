import { distance } from "fastest-levenshtein";

function sameLetters(first: string, second: string): boolean {
  return first.split("").toSorted().join("") === second.split("").toSorted().join("");
}

/** The candidate that `typed` most likely misspells or abbreviates, if any is close. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  const word = typed.toLowerCase();
  let best: string | undefined;
  let limit = Math.max(1, Math.min(3, Math.floor(word.length / 3))) + 1;
  for (const candidate of candidates) {
    const other = candidate.toLowerCase();
    const near = (word.length >= 3 && other.startsWith(word)) || sameLetters(word, other);
    const cost = Math.min(distance(word, other), near ? 1 : Infinity);
    if (cost < limit) [best, limit] = [candidate, cost];
  }
  return best;
}

/** A hint that opens with a guess when there is one. */
export function didYouMean(typed: string, candidates: Iterable<string>, otherwise: string): string {
  const guess = closest(typed, candidates);
  return guess === undefined ? otherwise : `Did you mean "${guess}"? ${otherwise}`;
}
