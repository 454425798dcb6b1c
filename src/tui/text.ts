import stringWidth from "string-width";
import { safeLine } from "../cli/output/safe-text.js";
import { cut } from "../cli/output/table.js";

const segmenter = new Intl.Segmenter();

/** What a reader takes for one character each. The segmenter is slow, so it sees only what is not ASCII. */
export function graphemesOf(text: string): string[] {
  const runs = text.match(/[ -~]?[^\0-\x7f]+|./gs) ?? [];
  return runs.flatMap((run) => (run.length === 1 ? run : Array.from(segmenter.segment(run), ({ segment }) => segment)));
}

/** Anyone's text as one safe line of at most `width` cells. */
export function clip(text: string, width: number): string {
  return width < 1 ? "" : cut(safeLine(text), width);
}

/** The same, padded to exactly `width` cells. */
export function fit(text: string, width: number, align?: "right"): string {
  const kept = clip(text, width);
  const padding = " ".repeat(Math.max(0, width - stringWidth(kept)));
  return align ? padding + kept : kept + padding;
}

/** Folds prose between its words only, so that a long URL or id stays in one piece for copying. */
export function foldAtSpaces(text: string, width: number): string {
  const lines: string[] = [];
  for (const paragraph of text.split("\n")) {
    const [first = "", ...words] = paragraph.split(" ");
    lines.push(first);
    for (const word of words) {
      const line = lines.pop() ?? "";
      lines.push(...(line.trim() !== "" && line.length + word.length >= width ? [line, word] : [`${line} ${word}`]));
    }
  }
  return lines.join("\n");
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, stringWidth(safeLine(text))), 0);
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** Where a window of `size` items starts, to keep `selected` near its middle. */
export function windowStart(selected: number, size: number, total: number): number {
  return clamp(selected - Math.floor(size / 2), 0, total - size);
}

/** An address or a hash by its two ends, for where it is only to be recognised. */
export function abbreviate(id: string): string {
  return id.length > 16 ? `${id.slice(0, 10)}…${id.slice(-4)}` : id;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}
