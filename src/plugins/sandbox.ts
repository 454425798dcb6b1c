import { failed, interrupted, type KnirvError } from "../platform/errors.js";
import { isExactNumber, type Json, nestsDeeperThan } from "../platform/json.js";
import { formatBytes, KIB, MAX_DEPTH } from "../platform/limits.js";
import type { Access } from "./access.js";
import type { Plugin } from "./plugin.js";

export interface Limits {
  timeoutMs: number;
  memoryBytes: number;
  outputBytes: number;
}

export const MAX_LOG_CHARACTERS = 64 * KIB;

export interface Determinism {
  /** What the clock always reads, in Unix milliseconds. */
  time: number;
  seed: number;
}

/** One call of a plugin, in any runtime. */
export interface Run {
  plugin: Plugin;
  input: Json;
  limits: Limits;
  signal: AbortSignal;
  /** What the user granted. Without it, nothing is reachable. */
  access?: Access | undefined;
  /** Fixes the clock and all randomness, and overrides `access` with none. For `js` and `wasm`. */
  deterministic?: Determinism | undefined;
  /** Receives what the plugin logs, which is untrusted text. */
  log(line: string): void;
}

export function timedOut({ timeoutMs }: Limits): KnirvError {
  return failed("timeout", `The call was stopped after ${timeoutMs / 1000} s.`, "If it needs longer, raise --timeout.");
}

export function outOfMemory({ memoryBytes }: Limits): KnirvError {
  const message = `The plugin was stopped at its memory limit of ${formatBytes(memoryBytes)}.`;
  return failed("out_of_memory", message, "If it needs more, raise --max-memory.");
}

export function tooMuchOutput({ outputBytes }: Limits): KnirvError {
  return failed(
    "output_too_large",
    `The output is larger than ${formatBytes(outputBytes)}.`,
    "If that is right, raise --max-output.",
  );
}

export function pluginFailed(reason: string): KnirvError {
  return failed(
    "plugin_failed",
    `The plugin failed: ${reason.slice(0, 2000)}`,
    "Check the input, or tell the plugin's author.",
  );
}

/** Passes lines on until they add up to the limit. */
export function limitLog(log: (line: string) => void): (line: string) => void {
  let budget = MAX_LOG_CHARACTERS;
  return (text) => {
    if (budget <= 0) return;
    const line = text.slice(0, budget);
    budget -= line.length + 16;
    log(budget > 0 ? line : `${line}… (further logging is dropped)`);
  };
}

/** Waits for `work`, unless time runs out or the user interrupts. The signal that it gets aborts when the wait ends. */
export async function withinTime<T>({ limits, signal }: Run, work: (over: AbortSignal) => Promise<T>): Promise<T> {
  signal.throwIfAborted();
  const over = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<T>((resolve, reject) => {
      timer = setTimeout(() => reject(timedOut(limits)), limits.timeoutMs);
      signal.addEventListener("abort", () => reject(interrupted()), { signal: over.signal });
      work(over.signal).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    over.abort();
  }
}

function holdsInfinity(value: Json): boolean {
  if (typeof value === "number") return !Number.isFinite(value);
  return typeof value === "object" && value !== null && Object.values(value).some(holdsInfinity);
}

/** An integer in valid JSON that parsing would change. Fractions are expected to be approximate. */
function roundedInteger(json: string): string | undefined {
  if (!/\d{16}/.test(json)) return undefined;
  const outsideStrings = json.replace(/\\./g, "").replace(/"[^"]*"/g, "");
  const literals = outsideStrings.match(/(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g);
  return literals?.find((literal) => !isExactNumber(literal));
}

export function parseOutput(text: string, { plainText }: Plugin): Json {
  let output: Json;
  try {
    output = JSON.parse(text.replace(/^\uFEFF/, "")) as Json;
  } catch {
    if (plainText) return text.replace(/\n$/, "");
    throw pluginFailed(text.trim() === "" ? "it wrote no output." : `its output is not JSON: ${text.slice(0, 80)}`);
  }
  if (nestsDeeperThan(output, MAX_DEPTH)) throw pluginFailed(`its output nests more than ${MAX_DEPTH} levels deep.`);
  if (holdsInfinity(output)) throw pluginFailed("its output holds a number that is too large to keep.");
  const rounded = roundedInteger(text);
  if (rounded !== undefined) throw pluginFailed(`its output holds ${rounded}, which only a string can keep exactly.`);
  return output;
}
