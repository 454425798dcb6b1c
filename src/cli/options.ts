import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import { parseJson } from "../platform/parse-json.js";
import { readDocument } from "../platform/read-document.js";
import { decodeText } from "../platform/read-file.js";
import { parseDuration } from "../platform/time.js";
import type { LimitChoices } from "../sdk/calls/limits.js";
import type { Argument, Option, OptionValues } from "./command.js";

export function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw invalid("bad_number", `"${text}" is not a whole number.`, "Write it in digits alone, like 20.");
}

export function parsePositive(text: string): number {
  if (parseCount(text) > 0) return Number(text);
  throw invalid("bad_number", "It must be at least 1.", "Give a larger number.");
}

export function limitOption(fallback: string | number): { help: string; value: "n"; parse: typeof parsePositive } {
  return { help: `The most rows to show (default: ${fallback})`, value: "n", parse: parsePositive };
}

export const DATA = "json|@file|-";

export const ASSIGNMENTS = {
  help: "Input fields, typed by the input schema; key:=json forces JSON",
  optional: true,
  variadic: true,
  complete: "input",
} as const satisfies Argument;

export const INPUT_OPTION = {
  help: "The input as JSON; key=value is laid over it",
  value: DATA,
  aliases: ["params"],
} as const satisfies Option;

export const LIMIT_OPTIONS = {
  timeout: { help: "Stop the call after this many seconds (default: 30)", value: "s", parse: parseDuration },
  maxMemory: { help: "The most memory for a plugin (default: 256)", value: "MiB", parse: parsePositive },
  maxOutput: { help: "The most output (default: 16)", value: "MiB", parse: parsePositive },
} as const satisfies Record<string, Option>;

export const NO_SANDBOX_OPTION = {
  help: "Run a process plugin without a sandbox, with all your rights",
} as const satisfies Option;

export function limitChoices({ timeout, maxMemory, maxOutput }: OptionValues<typeof LIMIT_OPTIONS>): LimitChoices {
  return { timeoutMs: timeout, maxMemory, maxOutput };
}

/** The value of an option that takes JSON itself, `@file`, or `-` for standard input. A file's bare path works too. */
export async function readData(ctx: Context, flag: string, given: string | undefined): Promise<Json | undefined> {
  if (given === undefined) return undefined;
  if (given === "-") return parseJson(decodeText(await ctx.readStdin(), "Standard input"), "Standard input");
  if (given.startsWith("@")) return readDocument(resolve(ctx.cwd, given.slice(1)));
  const isPath =
    !/^\s*([{["]|(-?[\d.]+|true|false|null)\s*$)/.test(given) && given !== "" && existsSync(resolve(ctx.cwd, given));
  return isPath ? readDocument(resolve(ctx.cwd, given)) : parseJson(given, flag);
}
