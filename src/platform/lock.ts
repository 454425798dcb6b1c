import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "./context.js";
import { BUSY, connect, type Connection, explainSqlite, resultCode } from "./sqlite.js";
import { makePrivateFolder } from "./write-file.js";

const PATIENCE_MS = 60_000;

/**
 * Runs `work` while no other process or task holds the lock called `name`. It is not re-entrant.
 * The lock is an empty SQLite file's, because the system frees that when its holder is killed.
 */
export async function withLock<T>(ctx: Context, name: string, work: () => T | Promise<T>): Promise<T> {
  const folder = join(ctx.paths.data, "locks");
  makePrivateFolder(folder);
  const path = join(folder, createHash("sha256").update(name).digest("hex").slice(0, 32));
  const connection = await acquire(path, ctx.signal);
  try {
    return await work();
  } finally {
    connection.close();
  }
}

async function acquire(path: string, signal: AbortSignal): Promise<Connection> {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    let connection: Connection | undefined;
    try {
      connection = connect(path, { timeout: 0 });
      connection.exec("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
      return connection;
    } catch (error) {
      connection?.close();
      if (resultCode(error) !== BUSY || performance.now() > deadline) throw explainSqlite(error, dirname(path));
    }
    await sleep(10, undefined, { signal });
  }
}
