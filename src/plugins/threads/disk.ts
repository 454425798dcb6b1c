import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { MIB } from "../../platform/limits.js";
import { type Access, isWithin, realPath } from "../access.js";

/** What one call may add to the disk. */
export const MAX_WRITTEN_BYTES = 1024 * MIB;
/** What a new file or folder counts as. */
const ENTRY_BYTES = 16 * 1024;
const { O_CREAT, O_TRUNC, O_RDWR, O_WRONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;

/** The file system, as far as a plugin's grants reach. Failures carry a system error's `code`. */
export interface Disk {
  /** The real path, if the grants allow it. With `entry`, a final link is meant itself, and is not followed. */
  reach(path: string, need: "read" | "write", entry?: "entry"): string;
  /** A descriptor of an ordinary file or a folder. */
  open(path: string, flags: number): number;
  list(path: string): fs.Dirent[];
  makeFolder(path: string): void;
  rename(from: string, to: string): void;
  /** Counts bytes that are about to be written. */
  spend(bytes: number): void;
}

export function systemError(code: string, message: string = code): Error {
  return Object.assign(new Error(message), { code });
}

export function grantedDisk({ folders, hidden, cwd }: Access): Disk {
  let written = 0;

  function spend(bytes: number): void {
    if ((written += bytes) > MAX_WRITTEN_BYTES) throw systemError("ENOSPC", "a call may write no more to the disk");
  }

  function reach(path: string, need: "read" | "write", entry?: "entry"): string {
    const absolute = resolve(cwd, path);
    const real = entry ? join(realPath(dirname(absolute)), basename(absolute)) : realPath(absolute);
    const granted = folders.some((folder) => isWithin(folder.path, real) && (folder.writable || need === "read"));
    // Moving a folder above a hidden one would bring that out under another name.
    const exposes = (secret: string): boolean =>
      [real, realPath(real)].some((name) => isWithin(secret, name) || (need === "write" && isWithin(name, secret)));
    if (granted && !hidden.some(exposes)) return real;
    throw systemError("EACCES", `the plugin has no permission to ${need} ${path}`);
  }

  function open(path: string, flags: number): number {
    const real = reach(path, (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) === 0 ? "read" : "write");
    const stats = fs.lstatSync(real, { throwIfNoEntry: false });
    // A pipe or a device could block the thread, and a link that is still here leads nowhere yet.
    if (stats && !stats.isFile() && !stats.isDirectory()) throw systemError("EACCES", `${path} is no ordinary file`);
    if (!stats && (flags & O_CREAT) !== 0) spend(ENTRY_BYTES);
    return fs.openSync(real, flags | O_NOFOLLOW | O_NONBLOCK, 0o666);
  }

  return {
    reach,
    open,
    spend,
    list: (path) =>
      fs.readdirSync(reach(path, "read"), { withFileTypes: true }).toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    makeFolder(path) {
      spend(ENTRY_BYTES);
      fs.mkdirSync(reach(path, "write", "entry"));
    },
    rename: (from, to) => fs.renameSync(reach(from, "write", "entry"), reach(to, "write", "entry")),
  };
}
