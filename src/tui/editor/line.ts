import type { Key } from "../terminal/keys.js";
import { graphemesOf } from "../text.js";

/** Text being edited. The cursor is an offset into it, and never inside a character. */
export interface Line {
  text: string;
  cursor: number;
  /** What Ctrl-Y puts back. */
  killed: string;
  /** The kind of the last change: kills in a row add up, and a run of typing is undone as one. */
  last?: "type" | "kill" | undefined;
  undo: readonly (readonly [text: string, cursor: number])[];
}

export const MAX_LINE = 32_768;
const MAX_UNDO = 100;
/** No character that people type is longer. */
const LONGEST_CHARACTER = 64;

export function lineOf(text: string): Line {
  return { text, cursor: text.length, killed: "", undo: [] };
}

/** Replaces a span, and leaves the cursor after the new text. What would not fit is refused whole. */
export function splice(line: Line, from: number, to: number, text: string, kind?: Line["last"]): Line {
  const next = line.text.slice(0, from) + text + line.text.slice(to);
  if (next.length > MAX_LINE || (from === to && text === "")) return line;
  const continues = kind === "type" && line.last === "type" && text !== " ";
  const undo = continues ? line.undo : [...line.undo.slice(1 - MAX_UNDO), [line.text, line.cursor] as const];
  return { ...line, text: next, cursor: from + text.length, last: kind, undo };
}

type Motion = (line: Line) => number;

const left: Motion = ({ text, cursor }) =>
  cursor - (graphemesOf(text.slice(Math.max(0, cursor - LONGEST_CHARACTER), cursor)).at(-1)?.length ?? 0);
const right: Motion = ({ text, cursor }) =>
  cursor + (graphemesOf(text.slice(cursor, cursor + LONGEST_CHARACTER))[0]?.length ?? 0);
const start: Motion = () => 0;
const end: Motion = ({ text }) => text.length;

const WORDS = /[\p{L}\p{M}\p{N}]+/gu;
const backOver =
  (words: RegExp): Motion =>
  ({ text, cursor }) =>
    [...text.slice(0, cursor).matchAll(words)].at(-1)?.index ?? 0;
const wordLeft = backOver(WORDS);
const wordRight: Motion = ({ text, cursor }) => {
  const [next] = text.slice(cursor).matchAll(WORDS);
  return next ? cursor + next.index + next[0].length : text.length;
};

type Edit = (line: Line) => Line;

const move =
  (motion: Motion): Edit =>
  (line) => ({ ...line, cursor: motion(line), last: undefined });

const erase =
  (motion: Motion): Edit =>
  (line) =>
    splice(line, Math.min(line.cursor, motion(line)), Math.max(line.cursor, motion(line)), "");

const kill =
  (motion: Motion): Edit =>
  (line) => {
    const [from, to] = [Math.min(line.cursor, motion(line)), Math.max(line.cursor, motion(line))];
    if (from === to) return line;
    const [taken, earlier] = [line.text.slice(from, to), line.last === "kill" ? line.killed : ""];
    return { ...splice(line, from, to, "", "kill"), killed: from < line.cursor ? taken + earlier : earlier + taken };
  };

function transpose(line: Line): Line {
  const middle = { ...line, cursor: line.cursor === line.text.length ? left(line) : line.cursor };
  const [from, to] = [left(middle), right(middle)];
  if (from === middle.cursor) return line;
  return splice(line, from, to, line.text.slice(middle.cursor, to) + line.text.slice(from, middle.cursor));
}

function undoLast(line: Line): Line {
  const [text, cursor] = line.undo.at(-1) ?? [line.text, line.cursor];
  return { ...line, text, cursor, last: undefined, undo: line.undo.slice(0, -1) };
}

const BINDINGS: [keys: string[], edit: Edit][] = [
  [["left", "ctrl-b"], move(left)],
  [["right", "ctrl-f"], move(right)],
  [["home", "ctrl-a"], move(start)],
  [["end", "ctrl-e"], move(end)],
  [["alt-b", "alt-left", "ctrl-left"], move(wordLeft)],
  [["alt-f", "alt-right", "ctrl-right"], move(wordRight)],
  [["backspace"], erase(left)],
  [["delete", "ctrl-d"], erase(right)],
  [["ctrl-k"], kill(end)],
  [["ctrl-u"], kill(start)],
  [["ctrl-w"], kill(backOver(/\S+/g))],
  [["alt-backspace"], kill(wordLeft)],
  [["alt-d", "ctrl-delete"], kill(wordRight)],
  [["ctrl-y"], (line) => splice(line, line.cursor, line.cursor, line.killed)],
  [["ctrl-t"], transpose],
  [["ctrl-_"], undoLast],
];

/** The line after a key, as readline would have it. A key that means nothing changes nothing. */
export function edit(line: Line, { name, text }: Key): Line {
  if (text !== undefined) return splice(line, line.cursor, line.cursor, text, name === "paste" ? undefined : "type");
  return BINDINGS.find(([keys]) => keys.includes(name))?.[1](line) ?? line;
}
