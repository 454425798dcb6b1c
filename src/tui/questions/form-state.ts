import type { Field } from "../../cli/complete/fields.js";
import { edit, type Line, lineOf } from "../editor/line.js";
import type { Key } from "../terminal/keys.js";

export interface Entry {
  field: Field;
  line: Line;
}

export interface Form {
  entries: readonly Entry[];
  /** An entry, or one past the last for the button. */
  focus: number;
  /** What is wrong with the entry in focus. */
  problem?: string | undefined;
}

export function formOf(fields: readonly Field[]): Form {
  return { entries: fields.map((field) => ({ field, line: lineOf("") })), focus: 0 };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The slips that can be seen at once. The call checks the whole schema, and before it costs anything. */
export function problemOf({ required, type, choices }: Field, text: string): string | undefined {
  if (text === "") return required ? "This is required." : undefined;
  if (choices.length > 0 && !type.includes("|") && !choices.includes(text))
    return `It is one of: ${choices.join(", ")}`;
  if (type === "integer" && !/^-?(0|[1-9]\d*)$/.test(text)) return "This must be a whole number.";
  if (type === "number" && !(/^-?\d/.test(text) && isJson(text))) return "This must be a number.";
  const wantsJson = type === "object" || (type === "array" && text.startsWith("["));
  return wantsJson && !isJson(text) ? "This must be JSON." : undefined;
}

export function assignmentsOf({ entries }: Form): string[] {
  return entries.filter(({ line }) => line.text !== "").map(({ field, line }) => `${field.name}=${line.text}`);
}

function nextChoice({ field: { choices, required }, line }: Entry, step: number): Line {
  const all = required && line.text !== "" ? choices : ["", ...choices];
  return lineOf(all.at((all.indexOf(line.text) + step) % all.length) ?? "");
}

/** Enter goes to the next entry that needs attention, then to the button, and there it submits. */
export function pressInForm(form: Form, key: Key): Form | "submit" {
  const { entries, focus } = form;
  const entry = entries[focus];
  const stops = entries.length + 1;
  if (["down", "tab"].includes(key.name)) return { entries, focus: (focus + 1) % stops };
  if (["up", "shift-tab"].includes(key.name)) return { entries, focus: (focus + stops - 1) % stops };
  if (key.name === "enter") {
    const problems = entries.map(({ field, line }) => problemOf(field, line.text));
    if (problems[focus]) return { ...form, problem: problems[focus] };
    const wrong = problems.findIndex(Boolean);
    if (wrong >= 0) return { entries, focus: wrong, problem: entry ? undefined : problems[wrong] };
    return entry ? { entries, focus: entries.length } : "submit";
  }
  if (!entry) return form;
  const step = entry.field.choices.length === 0 ? 0 : key.name === "right" ? 1 : key.name === "left" ? -1 : 0;
  const line = step === 0 ? edit(entry.line, key) : nextChoice(entry, step);
  return { entries: entries.with(focus, { ...entry, line }), focus };
}
