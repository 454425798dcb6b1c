import { failed, type KnirvError } from "../platform/errors.js";
import { type Json, nestsDeeperThan } from "../platform/json.js";
import { formatBytes, MAX_DEPTH } from "../platform/limits.js";
import type { Plugin } from "./plugin.js";

export interface Limits {
  timeoutMs: number;
  memoryBytes: number;
  outputBytes: number;
}

/** One call of a plugin, in any runtime. */
export interface Run {
  plugin: Plugin;
  input: Json;
  limits: Limits;
  signal: AbortSignal;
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

export function parseOutput(text: string): Json {
  let output: Json;
  try {
    output = JSON.parse(text) as Json;
  } catch {
    throw pluginFailed("its output is not JSON.");
  }
  if (nestsDeeperThan(output, MAX_DEPTH)) throw pluginFailed(`its output nests more than ${MAX_DEPTH} levels deep.`);
  return output;
}
