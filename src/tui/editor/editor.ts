import { isUnfinished } from "../session/lines.js";
import type { Key } from "../terminal/keys.js";
import { edit, type Line, lineOf, splice } from "./line.js";
import { accept, cycle, type Menu } from "./menu.js";

/** The command line, as a value. `press` is its only way forward, and does no I/O. */
export interface Editor {
  line: Line;
  /** Oldest first. */
  history: readonly string[];
  /** Whole lines that the moment suggests, such as the next step after an error. History comes after them. */
  suggestions: readonly string[];
  /** The line with its last word finished, where there is only one way. It comes after history. */
  fromContext?: string | undefined;
  /** While going through history: the entry shown, and what had been typed. */
  browsing?: { index: number; draft: string } | undefined;
  search?: { query: string; index: number; failed: boolean; draft: Line } | undefined;
  menu?: Menu | undefined;
}

/** What only the world outside can do. */
export type Effect = "submit" | "abandon" | "leave" | "complete" | "clear";

type Step = [editor: Editor, effect?: Effect];

export function editorOf(history: readonly string[], suggestions: readonly string[] = []): Editor {
  return { line: lineOf(""), history, suggestions };
}

/** The rest of the likeliest line, which the right arrow accepts. */
export function suggestionOf({ line, history, suggestions, fromContext = "", menu, search }: Editor): string {
  const { text, cursor } = line;
  if (cursor < text.length || menu || search) return "";
  const continues = (other: string): boolean => other.startsWith(text) && other !== text && !other.includes("\n");
  const recalled = text === "" ? undefined : (history.findLast(continues) ?? [fromContext].find(continues));
  return (suggestions.find(continues) ?? recalled ?? "").slice(text.length);
}

function showing(editor: Editor, text: string): Editor {
  return { ...editor, line: { ...lineOf(text), killed: editor.line.killed } };
}

/** Up and down go through the entries that start with what had been typed. */
function browse(editor: Editor, older: boolean): Editor {
  const { history, line } = editor;
  const { index, draft } = editor.browsing ?? { index: history.length, draft: line.text };
  const fits = (entry: string, at: number): boolean =>
    (older ? at < index : at > index) && entry.startsWith(draft) && entry !== line.text;
  const found = older ? history.findLastIndex(fits) : history.findIndex(fits);
  if (found >= 0) return { ...showing(editor, history[found] ?? ""), browsing: { index: found, draft } };
  return older || !editor.browsing ? editor : { ...showing(editor, draft), browsing: undefined };
}

function pressInSearch(editor: Editor, search: NonNullable<Editor["search"]>, key: Key): Step {
  if (key.name === "ctrl-g") return [{ ...editor, line: search.draft, search: undefined }];
  if (key.text === undefined && !["ctrl-r", "backspace"].includes(key.name))
    return press({ ...editor, search: undefined }, key);
  const query = edit(lineOf(search.query), key).text;
  const newest = key.name === "backspace" ? Infinity : search.index - (key.name === "ctrl-r" ? 1 : 0);
  const index = editor.history.findLastIndex((entry, at) => at <= newest && entry.includes(query));
  if (index < 0) return [{ ...editor, search: { ...search, query, failed: true } }];
  return [{ ...showing(editor, editor.history[index] ?? ""), search: { ...search, query, index, failed: false } }];
}

function pressInMenu(editor: Editor, menu: Menu, key: Key): Step {
  if (["tab", "down", "ctrl-n"].includes(key.name)) return [{ ...editor, ...cycle(editor.line, menu, 1) }];
  if (["shift-tab", "up", "ctrl-p"].includes(key.name)) return [{ ...editor, ...cycle(editor.line, menu, -1) }];
  const closed = { ...editor, menu: undefined };
  const chosen = menu.candidates[menu.selected ?? -1];
  if (chosen && key.name === "enter") return [{ ...closed, line: accept(editor.line, menu.from, chosen.value) }];
  const [next, effect] = press(closed, key);
  if (chosen || key.text === undefined) return [next, effect];
  const typed = next.line.text.slice(menu.from, next.line.cursor);
  const candidates = menu.candidates.filter(({ value }) => value.startsWith(typed));
  return [candidates.length > 1 ? { ...next, menu: { ...menu, candidates } } : next];
}

export function press(editor: Editor, key: Key): Step {
  const { line, search, menu, history } = editor;
  if (search) return pressInSearch(editor, search, key);
  if (menu) return pressInMenu(editor, menu, key);
  const insert = (text: string): Step => [
    { ...editor, line: splice(line, line.cursor, line.cursor, text), browsing: undefined },
  ];
  const suggestion = suggestionOf(editor);
  if (suggestion !== "" && ["right", "ctrl-f", "end", "ctrl-e"].includes(key.name)) return insert(suggestion);
  if (suggestion !== "" && ["alt-f", "alt-right", "ctrl-right"].includes(key.name))
    return insert(/^\s*\S*/.exec(suggestion)?.[0] ?? "");
  if (key.name === "ctrl-d" && line.text === "") return [editor, "leave"];

  switch (key.name) {
    case "enter":
      return isUnfinished(line.text) ? insert("\n") : [editor, "submit"];
    case "ctrl-c":
      return [editor, "abandon"];
    case "ctrl-l":
      return [editor, "clear"];
    case "tab":
      return [editor, "complete"];
    case "ctrl-r":
      return [{ ...editor, search: { query: "", index: history.length, failed: false, draft: line } }];
    case "up":
    case "ctrl-p":
      return [browse(editor, true)];
    case "down":
    case "ctrl-n":
      return [browse(editor, false)];
    default: {
      const next = edit(line, key);
      return [{ ...editor, line: next, browsing: next.text === line.text ? editor.browsing : undefined }];
    }
  }
}
