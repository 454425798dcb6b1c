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
}

/** `source` names the folder or the package in errors. */
export function openPlugin(files: Files, source: string): Plugin {
  const file = files.get(MANIFEST_FILE);
  if (!file)
    throw invalid("no_manifest", `${source} has no ${MANIFEST_FILE}.`, "Add one; docs/plugins.md lists its fields.");
  const path = join(source, MANIFEST_FILE);
  const manifest = parseManifest(parseJson(decodeText(file.content, path), path), path);
  if (files.has(manifest.main)) return { manifest, files };
  throw invalid(
    "bad_manifest",
    `${path}: its main file, ${manifest.main}, is not among the plugin's files.`,
    'Correct "main".',
  );
}
