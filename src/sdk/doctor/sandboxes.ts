import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { codeOf, failed, toKnirvError } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { writeAtomically } from "../../platform/write-file.js";
import { loadRuntime } from "../../plugins/runtimes.js";
import { utf8 } from "../../protocol/bytes.js";
import { parseManifest } from "../../protocol/manifest.js";
import { examine, ok, type Result, warning } from "./finding.js";

const LIMITS = { timeoutMs: 20_000, memoryBytes: 128 * MIB, outputBytes: MIB };

const name = (text: string): number[] => [text.length, ...utf8(text)];
const section = (id: number, ...body: number[]): number[] => [id, body.length, ...body];

/** A WASI command whose `_start` is `fd_write(1, 0, 1, 12)`, over a memory that holds one vector and "true". */
const WASM = Uint8Array.from([
  ...utf8("\0asm\u0001\0\0\0"),
  ...section(1, 2, 0x60, 4, 0x7f, 0x7f, 0x7f, 0x7f, 1, 0x7f, 0x60, 0, 0),
  ...section(2, 1, ...name("wasi_snapshot_preview1"), ...name("fd_write"), 0, 0),
  ...section(3, 1, 1),
  ...section(5, 1, 0, 1),
  ...section(7, 2, ...name("_start"), 0, 1, ...name("memory"), 2, 0),
  ...section(10, 1, 13, 0, 0x41, 1, 0x41, 0, 0x41, 1, 0x41, 12, 0x10, 0, 0x1a, 0x0b),
  ...section(11, 1, 0, 0x41, 0, 0x0b, 12, 8, 0, 0, 0, 4, 0, 0, 0, ...utf8("true")),
]);

/** Each answers `true`. The script does so only if it cannot read the file that its input names. */
const PROBES = [
  { runtime: "js", main: "index.js", content: utf8("export default () => true;") },
  { runtime: "wasm", main: "main.wasm", content: WASM },
  {
    runtime: "process",
    main: "main.sh",
    content: utf8(
      '#!/bin/sh\nread -r path; path=${path#?}; cat "${path%?}" >/dev/null 2>&1 && echo false || echo true\n',
    ),
  },
];

async function runProbe(
  ctx: Context,
  input: string,
  { runtime, main, content }: (typeof PROBES)[number],
): Promise<Result[]> {
  const manifest = parseManifest({ name: "doctor", version: "1.0.0", runtime, main }, "doctor");
  const plugin = { manifest, files: new Map([[main, { content, executable: true }]]) };
  try {
    const run = await loadRuntime(ctx, plugin);
    const log = (line: string): void => ctx.ui.debug(line);
    const output = await run({ plugin, input, limits: LIMITS, signal: ctx.signal, log });
    if (output === true) return [ok(`A ${runtime} plugin ran in its sandbox.`)];
    const hint = `Run no ${runtime} plugin on this machine, and report this as a bug.`;
    throw failed("sandbox_broken", `The ${runtime} sandbox did not hold its test plugin.`, hint);
  } catch (error) {
    if (codeOf(error) !== "no_sandbox") throw error;
    // The other runtimes work without it, and a process plugin is refused rather than run bare.
    const { code, message, hint } = toKnirvError(error);
    return [warning(code, message, hint)];
  }
}

/** `ctx` must have a throwaway home, since a run makes its folders. */
export async function checkSandboxes(ctx: Context): Promise<Result[]> {
  const decoy = join(ctx.paths.data, "decoy");
  writeAtomically(decoy, "");
  return (await Promise.all(PROBES.map((probe) => examine(ctx, () => runProbe(ctx, decoy, probe))))).flat();
}
