import { invalid, messageOf } from "../../platform/errors.js";
import type { Plugin } from "../plugin.js";
import { capModule } from "./cap.js";

const ADDRESS_SPACE = 2 ** 32;
const checked = new WeakSet<Plugin>();

function inspect(bytes: Uint8Array): void {
  const magic = Buffer.from(bytes.subarray(0, 8)).toString("latin1");
  if (!magic.startsWith("\0asm")) throw new Error("it is not WebAssembly");
  if (magic !== "\0asm\u0001\0\0\0") throw new Error("it is a component, not a core module");
  const module = new WebAssembly.Module(new Uint8Array(bytes));
  const foreign = WebAssembly.Module.imports(module).find(
    (entry) => entry.module !== "wasi_snapshot_preview1" || entry.kind !== "function",
  );
  if (foreign) throw new Error(`it imports ${foreign.module}.${foreign.name}`);
  const exported = WebAssembly.Module.exports(module).map(({ kind, name }) => `${kind} ${name}`);
  const missing = ["function _start", "memory memory"].find((entry) => !exported.includes(entry));
  if (missing !== undefined) throw new Error(`it does not export the ${missing}`);
  capModule(bytes, ADDRESS_SPACE);
}

/** Refuses a main file that is not a WASI preview 1 command whose memory can be limited. Nothing of it runs. */
export function checkModule(plugin: Plugin): void {
  const { main } = plugin.manifest;
  try {
    if (!checked.has(plugin)) inspect(plugin.files.get(main)?.content ?? new Uint8Array());
    checked.add(plugin);
  } catch (error) {
    const hint = "Build it for WASI preview 1: clang --target=wasm32-wasi, Rust's wasm32-wasip1, or GOOS=wasip1.";
    throw invalid("bad_wasm", `${main} cannot run as a wasm plugin: ${messageOf(error)}.`, hint);
  }
}
