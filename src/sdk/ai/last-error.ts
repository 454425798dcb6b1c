import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { type KnirvError, notFound } from "../../platform/errors.js";
import { readJson } from "../../platform/read-document.js";
import { createMask } from "../../wallet/mask.js";

const MAX_KEPT_CHARACTERS = 2000;

const LastErrorSchema = v.object({ command: v.string(), code: v.string(), message: v.string(), hint: v.string() });

export type LastError = v.InferOutput<typeof LastErrorSchema>;

function pathOf({ paths }: Pick<Context, "paths">): string {
  return join(paths.cache, "last-error.json");
}

/** Keeps a failure for `knirv explain`, with its secrets hidden. `secrets` are those of no known shape. */
export function rememberError(
  world: Pick<Context, "paths" | "env">,
  command: string,
  { code, message, hint }: KnirvError,
  secrets: readonly string[],
): void {
  const mask = createMask(world.env, secrets);
  const keep = (text: string): string =>
    mask.hide(text.slice(0, 4 * MAX_KEPT_CHARACTERS)).slice(0, MAX_KEPT_CHARACTERS);
  const kept: LastError = { command: keep(command), code, message: keep(message), hint: keep(hint) };
  mkdirSync(dirname(pathOf(world)), { recursive: true, mode: 0o700 });
  // Losing it in a crash costs nothing, so no failing command waits for the disk.
  writeFileSync(pathOf(world), JSON.stringify(kept), { mode: 0o600 });
}

export function lastError(ctx: Context): LastError {
  try {
    return v.parse(LastErrorSchema, readJson(pathOf(ctx)));
  } catch {
    throw notFound("no_last_error", "No error is on record to explain.", "Run this after a command that fails.");
  }
}
