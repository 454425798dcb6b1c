import { posix } from "node:path";
import type { QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core";
import { messageOf } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { decodeText } from "../../platform/read-file.js";
import { createEngine } from "./engine.js";
import type { Job, Outcome } from "./messages.js";

const MAX_LOG_CHARACTERS = 64 * KIB;

/** Runs inside the sandbox, before the plugin. Only strings cross the boundary. */
const HARNESS = `(function (log, main, input) {
  const { parse, stringify } = JSON;
  const show = (value) => (typeof value === "string" || value instanceof Error ? String(value) : stringify(value) ?? String(value));
  const write = (...values) => log(values.map(show).join(" ").slice(0, ${MAX_LOG_CHARACTERS}));
  globalThis.console = { log: write, info: write, warn: write, error: write, debug: write };
  const finite = (key, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) throw new TypeError("its output holds " + value + ", which JSON cannot");
    return value;
  };
  return import(main)
    .then((module) => {
      if (typeof module.default !== "function") throw new TypeError("its default export is not a function");
      return module.default(parse(input));
    })
    .then((output) => stringify(output, finite) ?? "null")
    .catch((error) => {
      const place = /[^\\s(]+:\\d+/.exec(error?.stack ?? "")?.[0];
      throw (show(error) + (place && !place.startsWith("harness") ? " (" + place + ")" : "")).slice(0, 2000);
    });
})`;

function resolveImport(importer: string, specifier: string): string {
  return /^\.\.?\//.test(specifier) ? posix.join(posix.dirname(importer), specifier) : specifier;
}

function loadModule({ files }: Job, path: string): string | { error: Error } {
  const file = files.get(path);
  if (!file) return { error: new Error(`cannot import "${path}": a plugin can import only its own files`) };
  const text = decodeText(file.content, path);
  return path.endsWith(".json") ? `export default JSON.parse(${JSON.stringify(text)});` : text;
}

function readOutcome(vm: QuickJSContext, promise: QuickJSHandle, { limits }: Job): Outcome {
  const state = vm.getPromiseState(promise);
  if (state.type === "pending") return { kind: "threw", reason: "it waits for a promise that nothing will settle." };
  if (state.type === "rejected") return { kind: "threw", reason: vm.getString(state.error) };
  if (vm.getNumber(vm.getProp(state.value, "length")) > limits.outputBytes) return { kind: "overflow" };
  const json = vm.getString(state.value);
  return Buffer.byteLength(json) > limits.outputBytes ? { kind: "overflow" } : { kind: "output", json };
}

/** Calls a plugin in an engine that serves this call alone, so no handle needs freeing and no state carries over. */
export async function evaluate(job: Job, log: (line: string) => void): Promise<Outcome> {
  const engine = await createEngine(job.limits.memoryBytes);
  let outcome: Outcome;
  try {
    engine.runtime.setModuleLoader((path) => loadModule(job, path), resolveImport);
    const vm = engine.runtime.newContext();
    let logBudget = MAX_LOG_CHARACTERS;
    const logger = vm.newFunction("log", (text) => {
      if (logBudget <= 0) return;
      const line = vm.getString(text).slice(0, logBudget);
      logBudget -= line.length + 16;
      log(logBudget > 0 ? line : `${line}… (further logging is dropped)`);
    });
    const harness = vm.unwrapResult(vm.evalCode(HARNESS, "harness"));
    const promise = vm.unwrapResult(
      vm.callFunction(harness, vm.undefined, logger, vm.newString(job.main), vm.newString(job.input)),
    );
    vm.unwrapResult(engine.runtime.executePendingJobs());
    outcome = readOutcome(vm, promise, job);
  } catch (error) {
    outcome = { kind: "threw", reason: messageOf(error) };
  }
  // Out of memory, the engine fails in many ways, down to handing back an empty string.
  const broke = outcome.kind === "threw" || (outcome.kind === "output" && outcome.json === "");
  const starved =
    engine.exhausted() ||
    (outcome.kind === "threw" && /^InternalError: (out of memory|string too long)/.test(outcome.reason));
  return broke && starved ? { kind: "memory" } : outcome;
}
