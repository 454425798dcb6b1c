import { join } from "node:path";
import { invalid } from "../platform/errors.js";
import { parseJson } from "../platform/parse-json.js";
import { decodeText } from "../platform/read-file.js";
import { type Manifest, MANIFEST_FILE, parseManifest } from "../protocol/manifest.js";
import type { Files } from "./archive.js";

/** A plugin in memory. What was checked is what runs, whatever happens to the disk meanwhile. */
export interface Plugin {
  manifest: Manifest;
  files: Files;
  /** Whether output that is not JSON counts as text, as for a bare `.wasm` file. */
  plainText?: boolean;
}

/** Refuses a shared library, which is what the Go CLI's plugins were. */
export function refuseSharedLibrary(file: string): void {
  if (!/\.(so|dylib|dll)$/i.test(file)) return;
  const message = `${file} is a native library, such as a Go plugin. It would run inside knirv, beside your keys, so it is refused.`;
  const hint = 'Build it with GOOS=wasip1 GOARCH=wasm go build -o main.wasm, and set "runtime" to "wasm".';
  throw invalid("native_plugin", message, hint);
}

/** `source` names the folder or the package in errors. */
export function openPlugin(files: Files, source: string): Plugin {
  const file = files.get(MANIFEST_FILE);
  if (!file)
    throw invalid(
      "no_manifest",
      `${source} has no ${MANIFEST_FILE}.`,
      "Add one, or start a plugin with: knirv plugin init <folder>",
    );
  const path = join(source, MANIFEST_FILE);
  const manifest = parseManifest(parseJson(decodeText(file.content, path), path), path);
  refuseSharedLibrary(manifest.main);
  if (files.has(manifest.main)) return { manifest, files };
  throw invalid(
    "bad_manifest",
    `${path}: its main file, ${manifest.main}, is not among the plugin's files.`,
    'Correct "main".',
  );
}
