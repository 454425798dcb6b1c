import { type Candidate, isPartial } from "../../cli/complete/candidate.js";
import { quoteWord, splitWords } from "../../cli/words.js";
import { type Line, splice } from "./line.js";

export interface Menu {
  candidates: readonly Candidate[];
  /** Where the word that they would replace starts. */
  from: number;
  selected?: number | undefined;
}

/** The word at the cursor, and the words of its command that come before it. */
export function wordAtCursor({ text, cursor }: Line): { before: string[]; typed: string; from: number } {
  const { words } = splitWords(text.slice(0, cursor));
  const current = words.at(-1)?.end === cursor ? words.pop() : undefined;
  const from = current?.start ?? cursor;
  const gapAfter = (index: number): string => text.slice(words[index]?.end, words[index + 1]?.start ?? from);
  const earlierCommand = words.findLastIndex((_, index) => /(?<!\\)\n/.test(gapAfter(index)));
  const before = words.slice(earlierCommand + 1).map((word) => word.text);
  return { before: before.slice(before[0] === "knirv" ? 1 : 0), typed: current?.text ?? "", from };
}

function commonStart(values: readonly string[]): string {
  const [first = ""] = values;
  let length = 0;
  while (length < first.length && values.every((value) => value[length] === first[length])) length++;
  return first.slice(0, length).replace(/[\uD800-\uDBFF]$/, "");
}

/** Puts a candidate in, with a space after it if it is a whole word. */
export function accept(line: Line, from: number, value: string): Line {
  const space = isPartial(value) || line.text[line.cursor] === " " ? "" : " ";
  return splice(line, from, line.cursor, quoteWord(value) + space);
}

/** What Tab does: a lone candidate goes in, and several give their common start and a menu. */
export function offer(line: Line, candidates: readonly Candidate[]): { line: Line; menu: Menu | undefined } {
  const { from, typed } = wordAtCursor(line);
  const [first, second] = candidates;
  if (!first) return { line, menu: undefined };
  if (!second) return { line: accept(line, from, first.value), menu: undefined };
  const common = commonStart(candidates.map(({ value }) => value));
  const longer = common.length > typed.length ? splice(line, from, line.cursor, quoteWord(common)) : line;
  return { line: longer, menu: { candidates, from } };
}

/** Selects the next candidate or the one before, and shows it in the line. */
export function cycle(line: Line, menu: Menu, step: 1 | -1): { line: Line; menu: Menu } {
  const { length } = menu.candidates;
  const selected = ((menu.selected ?? (step > 0 ? -1 : 0)) + step + length) % length;
  const word = quoteWord(menu.candidates[selected]?.value ?? "");
  return { line: splice(line, menu.from, line.cursor, word), menu: { ...menu, selected } };
}
