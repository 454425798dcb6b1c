import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, invalid, toKnirvError } from "./errors.js";

export interface WriteOptions {
  /** 0600 unless given. */
  mode?: number;
  /** Whether an existing file may be replaced. Without it, one raises `file_exists`. */
  replace?: boolean;
}

/** Writes a whole file durably: after a crash there is the old content or the new, never a part. */
export function writeAtomically(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, is written to and never replaced.
    if (existing && !existing.isFile()) return fs.writeFileSync(path, content);
    // People link their settings into a dotfiles folder, so the link stays and its target changes.
    const target = existing ? fs.realpathSync(path) : path;
    makePrivateFolder(dirname(target));
    temporary = temporaryBeside(target);
    fs.writeFileSync(temporary, content, { flag: "wx", mode: options.mode ?? 0o600, flush: true });
    if (options.replace) fs.renameSync(temporary, target);
    else publishNew(temporary, target);
    syncFolder(dirname(target));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw toKnirvError(error, path);
    throw invalid("file_exists", `${path} already exists.`, "Choose another path, or move that file first.");
  } finally {
    if (temporary !== undefined) fs.rmSync(temporary, { force: true });
  }
}

/** A hard link, unlike a rename, fails when the name is taken. FAT and some network drives have no links. */
export function publishNew(temporary: string, target: string): void {
  try {
    fs.linkSync(temporary, target);
  } catch (error) {
    if (!["EPERM", "ENOTSUP", "ENOSYS"].includes(codeOf(error) ?? "")) throw error;
    fs.closeSync(fs.openSync(target, "wx", 0o600));
    fs.renameSync(temporary, target);
  }
}

/** An unused hidden name on the same file system as `path`. */
export function temporaryBeside(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 64)}.${randomBytes(6).toString("hex")}.tmp`);
}

/** Whether `temporaryBeside` made this name. */
export function isTemporary(path: string): boolean {
  return /^\..+\.[0-9a-f]{12}\.tmp$/.test(basename(path));
}

export function makePrivateFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    throw invalid("not_a_folder", `${path} is a file, not a folder.`, "Choose another path.");
  }
}

/** Makes a folder's entries durable. Windows cannot sync a folder, and journals its entries itself. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!["EISDIR", "EPERM", "EINVAL", "EACCES"].includes(codeOf(error) ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
