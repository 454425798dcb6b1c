import { createHash } from "node:crypto";
import { createWriteStream, rmSync } from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ContentStream } from "../../ledger/ledger.js";
import type { Database, Sql } from "../../ledger/store/database.js";
import type { Context } from "../../platform/context.js";
import { invalid, unverified } from "../../platform/errors.js";
import { formatBytes, MIB } from "../../platform/limits.js";
import { getSetting } from "../../platform/settings.js";
import { makePrivateFolder, temporaryBeside } from "../../platform/write-file.js";
import { contentPath, digestOf, type Measured } from "../../plugins/content-store.js";
import type { ContentHash } from "../../protocol/hash.js";
import type { Shelf } from "./shelves.js";

/** The packages that a node shares. It serves only what is listed, whatever else its shelf holds. */
export interface Packages {
  list(): Promise<Measured[]>;
  open(hash: ContentHash, offset: number): Promise<ContentStream | undefined>;
  /** Stores bytes that have the hash and size claimed. */
  add(content: Measured, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** The same for a caller's upload, within the node's limits. */
  receive(content: Measured, chunks: AsyncIterable<Uint8Array>): Promise<void>;
}

export function listPackage(sql: Sql, { hash, size }: Measured): Promise<void> {
  return sql.run("INSERT INTO packages (hash, size) VALUES (?, ?) ON CONFLICT (hash) DO NOTHING", [hash, size]);
}

export function checkPackageSize(ctx: Context, size: number): void {
  const limit = getSetting(ctx, "node.maxPackage") * MIB;
  if (size <= limit) return;
  const hint = "Publish it with a --location-hint, or ask the operator to raise node.maxPackage.";
  throw invalid("too_large", `This node stores packages of up to ${formatBytes(limit)}.`, hint);
}

/** Gives `use` a temporary file of `chunks`, once they have been found to match `hash`. */
export async function withCheckedFile(
  ctx: Context,
  hash: ContentHash,
  chunks: AsyncIterable<Uint8Array>,
  use: (path: string) => Promise<void>,
): Promise<void> {
  const [path, hasher] = [temporaryBeside(contentPath(ctx, hash)), createHash("sha256")];
  makePrivateFolder(dirname(path));
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      hasher.update(chunk);
      yield chunk;
    }
  }
  try {
    await pipeline(hashed, createWriteStream(path, { flags: "wx", mode: 0o600 }));
    if (digestOf(hasher) !== hash) {
      throw unverified("hash_mismatch", `The bytes given for ${hash} have another hash.`, "Use a good copy.");
    }
    await use(path);
  } finally {
    rmSync(path, { force: true });
  }
}

export function packagesIn(ctx: Context, database: Database, shelf: Shelf): Packages {
  /** Bytes of the uploads under way, which count against the quota too. */
  let arriving = 0;

  const add: Packages["add"] = (content, chunks) =>
    withCheckedFile(ctx, content.hash, chunks, async (path) => {
      await shelf.put(content, path);
      await database.write((sql) => listPackage(sql, content));
    });

  return {
    add,
    list: async () =>
      ((await database.all("SELECT hash, size FROM packages ORDER BY hash")) as unknown as Measured[]).filter(
        ({ hash }) => shelf.has(hash),
      ),
    async open(hash, offset) {
      const [row] = await database.all("SELECT size FROM packages WHERE hash = ?", [hash]);
      if (!row || !shelf.has(hash)) return undefined;
      const total = Number(row.size);
      return { chunks: shelf.read({ hash, size: total }, offset), offset, total };
    },
    async receive(content, chunks) {
      checkPackageSize(ctx, content.size);
      const quota = getSetting(ctx, "node.maxStorage") * MIB;
      const [others] = await database.all("SELECT SUM(size) AS size FROM packages WHERE hash <> ?", [content.hash]);
      if (Number(others?.size) + arriving + content.size > quota) {
        const message = `This node's ${formatBytes(quota)} for packages are used up.`;
        throw invalid("store_full", message, "Ask the operator to raise node.maxStorage.");
      }
      arriving += content.size;
      await add(content, chunks).finally(() => (arriving -= content.size));
    },
  };
}
