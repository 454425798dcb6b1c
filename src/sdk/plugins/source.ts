import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { readBytes } from "../../platform/read-file.js";
import { ownFolders, realPath } from "../../plugins/access.js";
import { MAX_PACKAGE_BYTES } from "../../plugins/archive.js";
import { collectFiles, type LeftOut } from "../../plugins/collect.js";
import { writeArchive } from "../../plugins/pack.js";
import { openPackage } from "../../plugins/package.js";
import { openPlugin, type Plugin, refuseSharedLibrary } from "../../plugins/plugin.js";
import { MANIFEST_FILE } from "../../protocol/manifest.js";

export interface Source {
  /** The folder or the file. */
  path: string;
  plugin: Plugin;
  /** What a folder holds beside the plugin's files. */
  leftOut: LeftOut[];
  /** The bytes of a package. A folder has none until it is packed. */
  archive?: Uint8Array;
}

export interface Package extends Source {
  archive: Uint8Array;
}

/** A bare module is a plugin that is named after its file and asks for nothing. */
function openModule(content: Uint8Array, path: string): Plugin {
  const name = basename(path).replace(/\.wasm$/i, "");
  const manifest = Buffer.from(JSON.stringify({ name, version: "1.0.0", runtime: "wasm", main: "main.wasm" }));
  const files = Object.entries({ [MANIFEST_FILE]: manifest, "main.wasm": content });
  return openPlugin(new Map(files.map(([file, bytes]) => [file, { content: bytes, executable: false }])), path);
}

/** The plugin in a folder, a `.tgz`, an `.mcpb` or a `.wasm` file. A manifest's path stands for its folder. */
export function readSource(ctx: Context, source: string, isModule?: boolean): Source {
  const given = resolve(ctx.cwd, source);
  const path = basename(given) === MANIFEST_FILE ? dirname(given) : given;
  if (statSync(path).isDirectory()) {
    if (ownFolders(ctx).includes(realPath(path)))
      throw invalid("cannot_pack", `${path} holds knirv's own state.`, "Give the plugin a folder of its own.");
    // A folder without a manifest may be anything, such as a whole home, so it is not read.
    const hasManifest = existsSync(join(path, MANIFEST_FILE));
    const { files, leftOut } = hasManifest ? collectFiles(path, ownFolders(ctx)) : { files: new Map(), leftOut: [] };
    return { path, plugin: openPlugin(files, path), leftOut };
  }
  refuseSharedLibrary(path);
  const bytes = readBytes(path, MAX_PACKAGE_BYTES);
  isModule ??= /\.wasm$/i.test(path) || Buffer.from(bytes.subarray(0, 4)).toString("latin1") === "\0asm";
  if (isModule) return { path, plugin: { ...openModule(bytes, path), plainText: true }, leftOut: [] };
  return { path, plugin: openPackage(bytes, path), leftOut: [], archive: bytes };
}

/** The same, with the package that it is or packs to. */
export function readPackage(ctx: Context, source: string): Package {
  const read = readSource(ctx, source);
  return { ...read, archive: read.archive ?? writeArchive(read.plugin.files, read.path) };
}

/** A package's bytes, unchecked, or those that a folder or a module packs to. */
export function packageBytes(ctx: Context, source: string): Uint8Array {
  const path = resolve(ctx.cwd, source);
  const needsPacking = statSync(path).isDirectory() || basename(path) === MANIFEST_FILE || /\.wasm$/i.test(path);
  return needsPacking ? readPackage(ctx, path).archive : readBytes(path, MAX_PACKAGE_BYTES);
}
