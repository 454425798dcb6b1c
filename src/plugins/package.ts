import { MANIFEST_FILE } from "../protocol/manifest.js";
import { type Files, readArchive } from "./archive.js";
import { BUNDLE_MANIFEST_FILE } from "./bundle/manifest.js";
import { openBundle } from "./bundle/plugin.js";
import { isZip, readZip } from "./bundle/zip.js";
import { openPlugin, type Plugin, refuseNativeCode } from "./plugin.js";

/** `npm pack`, and `tar` or `zip` run on a folder, put everything under one name. */
function withoutTopFolder(files: Files): Files {
  const paths = [...files].filter(([path]) => !/^(__MACOSX\/|\._)/.test(path));
  const top = /^[^/]+\//.exec(paths[0]?.[0] ?? "")?.[0];
  if (top === undefined || !paths.every(([path]) => path.startsWith(top))) return files;
  return new Map(paths.map(([path, file]) => [path.slice(top.length), file]));
}

/** The plugin in a package's bytes: a `.tgz` of ours, or an MCP bundle. */
export function openPackage(archive: Uint8Array, source: string): Plugin {
  refuseNativeCode(archive, source);
  const files = withoutTopFolder((isZip(archive) ? readZip : readArchive)(archive, source));
  const isBundle = isZip(archive) && (files.has(BUNDLE_MANIFEST_FILE) || !files.has(MANIFEST_FILE));
  return (isBundle ? openBundle : openPlugin)(files, source);
}
