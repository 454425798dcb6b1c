import releaseSync from "@jitl/quickjs-wasmfile-release-sync";
import { newQuickJSWASMModuleFromVariant, newVariant, type QuickJSRuntime } from "quickjs-emscripten-core";
import { KIB, MIB } from "../../platform/limits.js";

const PAGE = 64 * KIB;
/** What this build of QuickJS starts with. */
const INITIAL_BYTES = 16 * MIB;

export interface Engine {
  runtime: QuickJSRuntime;
  /** Whether the last request for more memory was turned down. */
  exhausted(): boolean;
}

/** A fresh QuickJS. Its own memory limit misses most allocations, so the WebAssembly memory's maximum is the limit. */
export async function createEngine(memoryBytes: number): Promise<Engine> {
  const memory = new WebAssembly.Memory({
    initial: INITIAL_BYTES / PAGE,
    maximum: Math.floor(Math.max(memoryBytes, INITIAL_BYTES) / PAGE),
  });
  let refused = false;
  const grow = memory.grow.bind(memory);
  memory.grow = (pages) => {
    refused = true;
    const before = grow(pages);
    refused = false;
    return before;
  };
  const runtime = (await newQuickJSWASMModuleFromVariant(newVariant(releaseSync, { wasmMemory: memory }))).newRuntime();
  runtime.setMaxStackSize(MIB);
  return { runtime, exhausted: () => refused };
}
