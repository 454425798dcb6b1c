import { existsSync, statSync } from "node:fs";
import { applyEdits, modify } from "jsonc-parser";
import type { Context } from "./context.js";
import { invalid } from "./errors.js";
import { whileUnchanged } from "./file-memo.js";
import { getKey, isObject, type Json, type JsonObject } from "./json.js";
import { parseJson } from "./parse-json.js";
import { readText } from "./read-file.js";

/** A value to put at a path of keys. `undefined` removes the key. */
export type JsonEdit = readonly [keys: readonly string[], value: Json | undefined];

function load(path: string): { text: string; object: JsonObject } {
  const text = (existsSync(path) ? readText(path) : "").trim() || "{}";
  const object = parseJson(text, path);
  if (isObject(object)) return { text, object };
  throw invalid("bad_syntax", `${path}, line 1: a JSON object is expected.`, "Correct the file, or move it away.");
}

/** The object in a JSON file that people may edit. A missing or blank file is an empty object. */
export const readJsonObject: (path: string) => JsonObject = whileUnchanged(
  (path) => load(path).object,
  () => ({}),
);

function applyEdit(text: string, path: string, [keys, value]: JsonEdit): string {
  let current: Json | undefined = parseJson(text, path);
  for (const [depth, key] of keys.entries()) {
    if (current !== undefined && !isObject(current)) {
      const message = `${path}: "${keys.slice(0, depth).join(".")}" must be an object.`;
      throw invalid("bad_syntax", message, "Correct the file and try again.");
    }
    current = getKey(current, key);
  }
  if (current === undefined && value === undefined) return text;
  return applyEdits(text, modify(text, [...keys], value, { formattingOptions: { insertSpaces: true, tabSize: 2 } }));
}

/**
 * Changes some keys of a JSON file under a lock, keeping its comments, its mode and every other key.
 * A file that does not parse is never overwritten.
 */
export async function editJsonFile(
  ctx: Context,
  path: string,
  edits: (current: JsonObject) => readonly JsonEdit[],
): Promise<void> {
  const [{ withLock }, { writeAtomically }] = await Promise.all([import("./lock.js"), import("./write-file.js")]);
  await withLock(ctx, path, () => {
    const { text, object } = load(path);
    const edited = edits(object).reduce((sofar, edit) => applyEdit(sofar, path, edit), text);
    parseJson(edited, path);
    const mode = (statSync(path, { throwIfNoEntry: false })?.mode ?? 0o600) & 0o777;
    writeAtomically(path, `${edited}\n`, { replace: true, mode });
  });
}
