import { createReadStream, existsSync, renameSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Database } from "../../ledger/store/database.js";
import type { Context } from "../../platform/context.js";
import { MIB } from "../../platform/limits.js";
import { syncFolder } from "../../platform/write-file.js";
import { contentPath, type Measured } from "../../plugins/content-store.js";
import type { ContentHash } from "../../protocol/hash.js";

/** Where the bytes of a node's packages lie. */
export interface Shelf {
  /** Takes a checked file, which it may move, and resolves once it is durable. */
  put(content: Measured, path: string): Promise<void>;
  has(hash: ContentHash): boolean;
  read(content: Measured, offset: number): AsyncIterable<Uint8Array>;
}

/** The home's own content store, so that its commands and its node each find what the other was given. */
export function homeShelf(ctx: Context): Shelf {
  return {
    async put({ hash }, path) {
      const file = await open(path, "r+");
      await file.sync().finally(() => file.close());
      renameSync(path, contentPath(ctx, hash));
      syncFolder(dirname(contentPath(ctx, hash)));
    },
    has: (hash) => existsSync(contentPath(ctx, hash)),
    async *read({ hash }, start) {
      yield* createReadStream(contentPath(ctx, hash), { start });
    },
  };
}

const PART_BYTES = MIB;

/** Rows of a database, for the nodes that share one, and for a backup. */
export function databaseShelf(database: Database): Shelf {
  const upsert = `INSERT INTO package_parts (hash, part, bytes) VALUES (?, ?, ?)
    ON CONFLICT (hash, part) DO UPDATE SET bytes = excluded.bytes`;
  return {
    async put({ hash, size }, path) {
      // Each part is a write of its own, so that blocks are made in between.
      for (let start = 0; start < size; start += PART_BYTES) {
        const bytes = await buffer(createReadStream(path, { start, end: start + PART_BYTES - 1 }));
        await database.write((sql) => sql.run(upsert, [hash, start / PART_BYTES, bytes]));
      }
    },
    has: () => true,
    async *read({ hash, size }, offset) {
      for (let part = Math.floor(offset / PART_BYTES); part * PART_BYTES < size; part++) {
        const [row] = await database.all("SELECT bytes FROM package_parts WHERE hash = ? AND part = ?", [hash, part]);
        if (row?.bytes instanceof Uint8Array) yield row.bytes.subarray(Math.max(offset - part * PART_BYTES, 0));
      }
    },
  };
}
