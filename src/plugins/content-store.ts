import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../platform/context.js";
import { unverified } from "../platform/errors.js";
import { readBytes } from "../platform/read-file.js";
import { writeAtomically } from "../platform/write-file.js";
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
