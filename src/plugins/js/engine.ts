import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import releaseSync from "@jitl/quickjs-wasmfile-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
} from "quickjs-emscripten-core";
import { KIB, MIB } from "../../platform/limits.js";
import harness from "./guest/harness.guest.js" with { type: "text" };

const PAGE = 64 * KIB;
/** What this build of QuickJS starts with. */
const INITIAL_BYTES = 16 * MIB;

/** Code without state, so every engine of a thread shares it. */
const wasmModule = new WebAssembly.Module(
  readFileSync(createRequire(import.meta.url).resolve("@jitl/quickjs-wasmfile-release-sync/wasm")),
);

export interface Engine {
  vm: QuickJSContext;
  /** The function in guest/harness.guest.js. */
  harness: QuickJSHandle;
  memory: WebAssembly.Memory;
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
  const quickjs = await newQuickJSWASMModuleFromVariant(newVariant(releaseSync, { wasmMemory: memory, wasmModule }));
  const runtime = quickjs.newRuntime();
  runtime.setMaxStackSize(MIB);
  const vm = runtime.newContext();
  const compiled = vm.unwrapResult(
    vm.evalCode(`"use strict";(${harness.replace(/^[^]*?export default /, "")})`, "knirv:harness"),
  );
  return { vm, harness: compiled, memory, exhausted: () => refused };
}
