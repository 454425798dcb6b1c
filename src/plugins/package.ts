import { readArchive } from "./archive.js";
import { openBundle } from "./bundle/plugin.js";
import { isZip, readZip } from "./bundle/zip.js";
import { openPlugin, type Plugin, refuseNativeCode } from "./plugin.js";

/** The plugin in a package's bytes: a `.tgz` of ours, or an MCP bundle. */
export function openPackage(archive: Uint8Array, source: string): Plugin {
  refuseNativeCode(archive, source);
  return isZip(archive)
    ? openBundle(readZip(archive, source), source)
    : openPlugin(readArchive(archive, source), source);
}
