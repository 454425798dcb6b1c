import { codeOf, messageOf } from "../../platform/errors.js";
import { formatBytes } from "../../platform/limits.js";
import { errorStream, OUT_OF_MEMORY, withLastWords } from "../stderr.js";
import { grantedDisk } from "../threads/disk.js";
import type { Finished, Job, Outcome, Outside } from "../threads/messages.js";
import { type Calls, ERRNO, memoryOf } from "./abi.js";
import { capModule, TooLarge } from "./cap.js";
import { closeEntry, descriptorCalls, preopens, type Stream, type Table } from "./descriptors.js";
import { pathCalls } from "./paths.js";
import { systemCalls } from "./system.js";

/** A program that fails with this much of its limit in use has most likely been refused more. */
const NEARLY_FULL = 0.85;

/** Unwinds the program. `status` is absent when it wrote too much. */
class Exit extends Error {
  constructor(readonly status?: number) {
    super();
  }
}

/** The last module that this thread compiled. It holds code, and no state. */
let compiled: { bytes: Uint8Array; memoryBytes: number; module: WebAssembly.Module } | undefined;

function compile({ files, main, limits: { memoryBytes } }: Job): WebAssembly.Module {
  const bytes = files.get(main)?.content ?? new Uint8Array();
  if (compiled?.bytes !== bytes || compiled.memoryBytes !== memoryBytes)
    compiled = { bytes, memoryBytes, module: new WebAssembly.Module(capModule(bytes, memoryBytes)) };
  return compiled.module;
}

/** Gives each call unsigned pointers and plain numbers, and turns its failure into an errno. */
function importsFor(module: WebAssembly.Module, calls: Calls): WebAssembly.Imports {
  const adapt =
    (name: string) =>
    (...args: (number | bigint)[]): number | undefined => {
      const call = Object.hasOwn(calls, name) ? calls[name] : undefined;
      try {
        call?.(...(args.map((value) => (typeof value === "bigint" ? Number(value) : value >>> 0)) as never[]));
        return call ? 0 : ERRNO.ENOSYS;
      } catch (error) {
        if (error instanceof Exit) throw error;
        return ERRNO[codeOf(error) ?? ""] ?? ERRNO.EIO;
      }
    };
  const names = WebAssembly.Module.imports(module).map(({ name }) => name);
  return { wasi_snapshot_preview1: Object.fromEntries(names.map((name) => [name, adapt(name)])) };
}

/** Runs a WASI command in an instance of its own, with the input on its standard input. */
export function execute(job: Job, outside: Outside): Finished {
  const { limits } = job;
  const stderr = errorStream(outside.log);
  // Pages of this that are never written are never given memory.
  const output = Buffer.allocUnsafeSlow(limits.outputBytes);
  let [input, written] = [Buffer.from(`${job.input}\n`), 0];
  let exported: WebAssembly.Memory | undefined;
  const streams: Stream[] = [
    {
      kind: "stream",
      read(into) {
        const count = input.copy(into);
        input = input.subarray(count);
        return count;
      },
    },
    {
      kind: "stream",
      write(bytes) {
        if (written + bytes.length > output.length) throw new Exit();
        output.set(bytes, written);
        written += bytes.length;
      },
    },
    { kind: "stream", write: stderr.write },
  ];
  const table: Table = new Map([...streams, ...preopens(job.access)].entries());
  const [memory, disk] = [memoryOf(() => exported?.buffer ?? new ArrayBuffer(0)), grantedDisk(job.access)];
  const calls: Calls = {
    ...systemCalls(job, memory),
    ...descriptorCalls(table, memory, disk),
    ...pathCalls(table, memory, disk),
    proc_exit(status: number) {
      throw new Exit(status);
    },
  };

  let ending: unknown = new Exit(0);
  try {
    const module = compile(job);
    const { exports } = new WebAssembly.Instance(module, importsFor(module, calls));
    exported = exports.memory as WebAssembly.Memory;
    (exports._start as () => void)();
  } catch (error) {
    ending = error;
  }
  for (const fd of table.keys()) closeEntry(table, fd);

  const [tail, memoryBytes] = [stderr.end(), exported?.buffer.byteLength ?? 0];
  function outcome(): Outcome {
    if (ending instanceof Exit && ending.status === 0)
      return { kind: "output", json: output.toString("utf8", 0, written) };
    if (ending instanceof Exit && ending.status === undefined) return { kind: "overflow" };
    if (ending instanceof TooLarge || memoryBytes >= NEARLY_FULL * limits.memoryBytes || OUT_OF_MEMORY.test(tail))
      return { kind: "memory" };
    const cause =
      ending instanceof Exit ? `it exited with status ${ending.status}` : `it trapped (${messageOf(ending)})`;
    const use =
      memoryBytes > limits.memoryBytes / 3
        ? `, using ${formatBytes(memoryBytes)} of its ${formatBytes(limits.memoryBytes)} of memory`
        : "";
    return { kind: "threw", reason: withLastWords(cause + use, tail) };
  }
  return { outcome: outcome(), memoryBytes };
}
