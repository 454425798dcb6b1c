import { createHash, type Hash } from "node:crypto";
import { existsSync, renameSync, rmSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Context } from "../platform/context.js";
import { toKnirvError, unverified } from "../platform/errors.js";
import { MIB } from "../platform/limits.js";
import { readBytes } from "../platform/read-file.js";
import { makePrivateFolder, syncFolder, temporaryBeside, writeAtomically } from "../platform/write-file.js";
import { type ContentHash, hashContent } from "../protocol/hash.js";

export function contentPath(ctx: Context, hash: ContentHash): string {
  return join(ctx.paths.data, "packages", hash.replace(":", "-"));
}

/** Keeps bytes under their hash. Storing them again mends a damaged copy. */
export function storeContent(ctx: Context, content: Uint8Array): ContentHash {
  const hash = hashContent(content);
  writeAtomically(contentPath(ctx, hash), content, { replace: true });
  return hash;
}

/** The stored bytes, hashed afresh on every read, or `undefined` if there are none. */
export function loadContent(ctx: Context, hash: ContentHash, limit: number): Uint8Array | undefined {
  const path = contentPath(ctx, hash);
  if (!existsSync(path)) return undefined;
  const content = readBytes(path, limit);
  if (hashContent(content) === hash) return content;
  const message = `The stored package ${path} does not match the hash on the ledger, so it was not run.`;
  throw unverified("package_altered", message, "Replace it with a good copy of the package.");
}

export interface Measured {
  hash: ContentHash;
  size: number;
}

export function digestOf(hasher: Hash): ContentHash {
  return `sha256:${hasher.digest("hex")}`;
}

/** Passes a file through `hasher` in one small buffer, which `each` sees too. Returns its size. */
export async function feedFile(
  hasher: Hash,
  path: string,
  signal: AbortSignal,
  each?: (chunk: Uint8Array, done: number, total: number) => void | Promise<void>,
): Promise<number> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, "r");
    const total = (await file.stat()).size;
    const buffer = Buffer.allocUnsafe(Math.min(total || MIB, MIB));
    for (let done = 0; ;) {
      signal.throwIfAborted();
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
      if (bytesRead === 0) return done;
      done += bytesRead;
      hasher.update(buffer.subarray(0, bytesRead));
      await each?.(buffer.subarray(0, bytesRead), done, total);
    }
  } catch (error) {
    throw signal.aborted ? error : toKnirvError(error, path);
  } finally {
    await file?.close();
  }
}

/** Hashes a file of any size, showing progress. `copy` receives the very bytes that were hashed. */
export async function hashFile(ctx: Context, path: string, label: string, copy?: FileHandle): Promise<Measured> {
  const [hasher, progress] = [createHash("sha256"), ctx.ui.progress(label, "bytes")];
  try {
    const size = await feedFile(hasher, path, ctx.signal, (chunk, done, total) => {
      progress.update(done, total);
      return copy?.writeFile(chunk);
    });
    return { hash: digestOf(hasher), size };
  } finally {
    progress.finish();
  }
}

/** Copies a file of any size into the store. */
export async function storeFile(ctx: Context, source: string, label: string): Promise<Measured & { path: string }> {
  const temporary = temporaryBeside(contentPath(ctx, "sha256:new"));
  makePrivateFolder(dirname(temporary));
  const copy = await open(temporary, "wx", 0o600);
  try {
    const measured = await hashFile(ctx, source, label, copy);
    const path = contentPath(ctx, measured.hash);
    await copy.sync();
    await copy.close();
    renameSync(temporary, path);
    syncFolder(dirname(path));
    return { ...measured, path };
  } finally {
    await copy.close();
    rmSync(temporary, { force: true });
  }
}
