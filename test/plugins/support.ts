import { accessFor } from "../../src/plugins/access.js";
import { openPlugin } from "../../src/plugins/plugin.js";
import { loadRuntime } from "../../src/plugins/runtimes.js";

export const MIB = 1024 * 1024;
export const LIMITS = { timeoutMs: 120_000, memoryBytes: 32 * MIB, outputBytes: MIB };

/** A plugin in memory, whose main file is the first. */
export function pluginOf(runtime: string, files: Record<string, string | Uint8Array>, permissions = {}) {
  const manifest = JSON.stringify({ name: "p", version: "1.0.0", runtime, main: Object.keys(files)[0], permissions });
  const entries = Object.entries({ ...files, "knirv-plugin.json": manifest });
  return openPlugin(
    new Map(entries.map(([path, text]) => [path, { content: Buffer.from(text), executable: false }])),
    "p",
  );
}

/** Runs a plugin with all that it asks for. */
export async function runIn(ctx, plugin, { input = {}, limits = {}, log = (_line: string) => {} } = {}) {
  const [run, access] = [await loadRuntime(ctx, plugin), accessFor(ctx, plugin.manifest.permissions)];
  return run({ plugin, input, access, log, signal: ctx.signal, limits: { ...LIMITS, ...limits } });
}
