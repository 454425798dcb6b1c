import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { accessFor } from "../../src/plugins/access.js";
import { openPlugin } from "../../src/plugins/plugin.js";
import { loadRuntime } from "../../src/plugins/runtimes.js";
import { scratchFolder } from "../support/home.js";
import { needs } from "../support/needs.js";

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

export function needsSandbox(context): void {
  const works =
    spawnSync("bwrap", "--unshare-all --unshare-user --ro-bind / / --proc /proc true".split(" ")).status === 0;
  needs(context, works, "bubblewrap, with user namespaces");
}

let canCompile: boolean | undefined;

/** Builds a WASI command with clang. */
export function compileC(context, source: string): Buffer {
  const module = join(scratchFolder(), "main.wasm");
  const words = ["--target=wasm32-wasi", "-O1", "-s", "-x", "c", "-", "-o", module];
  canCompile ??= spawnSync("clang", words, { input: "#include <stdio.h>\nint main(void) {}" }).status === 0;
  needs(context, canCompile, "clang with wasi-libc");
  execFileSync("clang", words, { input: source });
  return readFileSync(module);
}

let probe: Buffer | undefined;

export function probeModule(context): Buffer {
  return (probe ??= compileC(context, readFileSync(join(import.meta.dirname, "probe.c"), "utf8")));
}
