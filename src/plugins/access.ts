import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { Context } from "../platform/context.js";
import { denied } from "../platform/errors.js";
import type { Permissions } from "../protocol/manifest.js";

/** The kernel's folders show this process's own memory and environment. */
const SYSTEM_FOLDERS = ["/proc", "/sys", "/dev"];

export interface Folder {
  /** As the manifest spells it. */
  name: string;
  /** Absolute, with every link resolved. */
  path: string;
  writable: boolean;
}

/** A manifest's permissions, as they stand on this machine. It is plain data, so it can cross to a thread. */
export interface Access {
  hosts: readonly string[];
  folders: readonly Folder[];
  /** Where wallets, settings and grants live. No grant reaches these. */
  hidden: readonly string[];
  env: Readonly<Record<string, string>>;
  /** What relative paths start from. */
  cwd: string;
}

export const NO_ACCESS: Access = { hosts: [], folders: [], hidden: [], env: {}, cwd: "/" };

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** An absolute path with the links resolved in as much of it as exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** The folders in which knirv keeps its own state. */
export function ownFolders({ paths }: Context): string[] {
  return [...new Set([paths.config, paths.data, paths.cache].map(realPath))];
}

export function accessFor(ctx: Context, { network, read, write, env }: Permissions): Access {
  const hidden = ownFolders(ctx);
  const folderOf = (name: string, writable: boolean): Folder => {
    const expanded = name.replace(/^~(?=$|[/\\])/, () => ctx.paths.userHome);
    const path = realPath(resolve(ctx.cwd, expanded));
    if (dirname(path) !== path && ![...hidden, ...SYSTEM_FOLDERS].some((folder) => isWithin(folder, path)))
      return { name, path, writable };
    const message = `The plugin asks for ${path}, which holds knirv's or the system's own state and is never granted.`;
    throw denied("forbidden_folder", message, "Run it from another folder, or ask its author to ask for less.");
  };
  const values = env.flatMap((name) => (typeof ctx.env[name] === "string" ? [[name, ctx.env[name]] as const] : []));
  return {
    hosts: network,
    folders: [...read.map((name) => folderOf(name, false)), ...write.map((name) => folderOf(name, true))],
    hidden,
    env: Object.fromEntries(values),
    cwd: realPath(ctx.cwd),
  };
}
