import { join } from "node:path";
import { invalid, type KnirvError } from "../platform/errors.js";
import { type Manifest, MANIFEST_FILE, parseManifest } from "../protocol/manifest.js";
import type { Files } from "./archive.js";
import type { BundleManifest } from "./bundle/manifest.js";
import { parsePackedJson } from "./packed-json.js";

/** A plugin in memory. What was checked is what runs, whatever happens to the disk meanwhile. */
export interface Plugin {
  manifest: Manifest;
  files: Files;
  /** Whether output that is not JSON counts as text, as for a bare `.wasm` file. */
  plainText?: boolean;
  /** For an MCP bundle: its own manifest, from which `manifest` was made. */
  bundle?: BundleManifest;
}

function nativePlugin(file: string): KnirvError {
  const message = `${file} is a native library, such as a Go plugin. It would run inside knirv, beside your keys, so it is refused.`;
  const hint = 'Build it with GOOS=wasip1 GOARCH=wasm go build -o main.wasm, and set "runtime" to "wasm".';
  return invalid("native_plugin", message, hint);
}

/** Refuses a shared library, which is what the Go CLI's plugins were. */
export function refuseSharedLibrary(file: string): void {
  if (/\.(so|dylib|dll)$/i.test(file)) throw nativePlugin(file);
}

/** The same by content, for a file that should be a package. */
export function refuseNativeCode(bytes: Uint8Array, source: string): void {
  if (Buffer.from(bytes.subarray(0, 4)).toString("latin1") === "\u007FELF") throw nativePlugin(source);
}

export function readManifest(files: Files, source: string): Manifest {
  const [file, path] = [files.get(MANIFEST_FILE), join(source, MANIFEST_FILE)];
  if (file) return parseManifest(parsePackedJson(file, path), path);
  const hint = "Add one, or start a plugin with: knirv plugin init <folder>";
  throw invalid("no_manifest", `${source} has no ${MANIFEST_FILE}.`, hint);
}

/** `source` names the folder or the package in errors. */
export function openPlugin(files: Files, source: string): Plugin {
  const manifest = readManifest(files, source);
  refuseSharedLibrary(manifest.main);
  if (files.has(manifest.main)) return { manifest, files };
  throw invalid(
    "bad_manifest",
    `${join(source, MANIFEST_FILE)}: its main file, ${manifest.main}, is not among the plugin's files.`,
    'Build it, correct "main", or check that it is neither hidden nor in .knirvignore.',
  );
}
