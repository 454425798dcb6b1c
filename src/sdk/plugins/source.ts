import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { readBytes } from "../../platform/read-file.js";
import { MAX_PACKAGE_BYTES, readArchive } from "../../plugins/archive.js";
import { collectFiles, writeArchive } from "../../plugins/pack.js";
import { openPlugin, type Plugin } from "../../plugins/plugin.js";
import { MANIFEST_FILE } from "../../protocol/manifest.js";

export interface Package {
  plugin: Plugin;
  archive: Uint8Array;
}

/** The package in a `.tgz`, or the one that a folder packs to. A manifest's path stands for its folder. */
export function readPackage(ctx: Context, source: string): Package {
  const given = resolve(ctx.cwd, source);
  const path = basename(given) === MANIFEST_FILE ? dirname(given) : given;
  if (!statSync(path).isDirectory()) {
    const archive = readBytes(path, MAX_PACKAGE_BYTES);
    return { plugin: openPlugin(readArchive(archive, path), path), archive };
  }
  // A folder without a manifest may be anything, such as a whole home, so it is not read.
  const plugin = openPlugin(existsSync(join(path, MANIFEST_FILE)) ? collectFiles(path) : new Map(), path);
  return { plugin, archive: writeArchive(plugin.files, path) };
}
