import { readArchive } from "./archive.js";
import { openPlugin, type Plugin } from "./plugin.js";

/** The plugin in a package's bytes. */
export function openPackage(archive: Uint8Array, source: string): Plugin {
  return openPlugin(readArchive(archive, source), source);
}
