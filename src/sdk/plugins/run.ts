import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import type { Plugin } from "../../plugins/plugin.js";
import { loadRuntime } from "../../plugins/runtimes.js";
import type { Determinism, Limits } from "../../plugins/sandbox.js";

/** Runs a plugin with a fixed clock, seeded randomness and no permissions, so that anyone gets the same output. */
export async function runSealed(
  ctx: Context,
  plugin: Plugin,
  { input, limits, time, seed }: { input: Json; limits: Limits } & Determinism,
): Promise<Json> {
  const { name, runtime } = plugin.manifest;
  if (runtime === "process") {
    const message = `${name} is a process plugin, whose clock and randomness cannot be fixed.`;
    throw invalid("not_deterministic", message, "Only js and wasm plugins can be validated or replayed.");
  }
  const run = await loadRuntime(ctx, plugin);
  const log = (line: string): void => ctx.ui.debug(`[${name}] ${line}`);
  return run({ plugin, input, limits, signal: ctx.signal, deterministic: { time, seed }, log });
}
