import { failed } from "../platform/errors.js";
import { getKey, isObject, type Json } from "../platform/json.js";
import { formatBytes, MAX_TEXT_BYTES } from "../platform/limits.js";

/** The keys that lead to a value: `steps.list.output[0]` is `steps`, `list`, `output`, `0`. */
export type Path = readonly string[];

const PLACEHOLDER = /\{\{\s*([^\s{}]+)\s*\}\}/g;
const ONLY_PLACEHOLDER = new RegExp(`^${PLACEHOLDER.source}$`);

/** A leading dot, as Go's templates have, means nothing. */
export function parsePath(text: string): Path {
  return text.split(/[.[\]]/).filter(Boolean);
}

/** Finds only the data's own values, and the length of a list or a text. */
export function lookUp(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>((value, key) => {
    if (key === "length" && (Array.isArray(value) || typeof value === "string")) return value.length;
    return Array.isArray(value) && /^\d+$/.test(key) ? value[Number(key)] : getKey(value, key);
  }, root);
}

export function textOf(value: Json | undefined): string {
  return typeof value === "string" ? value : value === undefined || value === null ? "" : JSON.stringify(value);
}

/** Every `{{path}}` in the strings of `template`. */
export function pathsIn(template: Json | undefined): Path[] {
  if (typeof template === "string") return [...template.matchAll(PLACEHOLDER)].map(([, path = ""]) => parsePath(path));
  return Array.isArray(template) || isObject(template) ? Object.values(template).flatMap(pathsIn) : [];
}

/** `within` is `text` when the value will be part of a longer string. */
export type Resolve = (path: Path, within: "text" | "whole") => Json | undefined;

/**
 * Fills the strings of `template`. One that is a single placeholder becomes the value itself, of any type, and is left
 * out if there is none. A value is never read again, so it can add no key and no placeholder.
 */
export function fill(template: Json, resolve: Resolve): Json | undefined {
  let size = 0;

  function take(path: string, within: "text" | "whole"): Json | undefined {
    const value = resolve(parsePath(path), within);
    if ((size += textOf(value).length) <= MAX_TEXT_BYTES) return value;
    const message = `Filling in {{${path}}} makes more than ${formatBytes(MAX_TEXT_BYTES)} of data.`;
    throw failed("input_too_large", message, "Give it less, or tell its author.");
  }

  function visit(part: Json): Json | undefined {
    if (Array.isArray(part)) return part.map((item) => visit(item) ?? null);
    if (isObject(part)) {
      const entries = Object.entries(part).map(([key, item]) => [key, visit(item)] as const);
      return Object.fromEntries(entries.filter(([, item]) => item !== undefined)) as Json;
    }
    if (typeof part !== "string") return part;
    const [, whole] = ONLY_PLACEHOLDER.exec(part) ?? [];
    if (whole !== undefined) return take(whole, "whole");
    return part.replace(PLACEHOLDER, (_match, path: string) => textOf(take(path, "text")));
  }
  return visit(template);
}
