import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context } from "../platform/context.js";
import { damagedDatabase } from "../platform/sqlite.js";
import { makePrivateFolder, syncFolder, temporaryBeside } from "../platform/write-file.js";
import { openEmbedded } from "./embedded.js";
import { type KeyStore, keysInFile } from "./key-store.js";
import type { Ledger } from "./ledger.js";
import type { Database } from "./store/database.js";
import { openSqlite } from "./store/sqlite.js";

export const LEDGER_FILE = "ledger.sqlite";
export const KEY_FILE = "node-key.json";

type World = Pick<Context, "now" | "random">;

/**
 * Has `fill` make a ledger in a hidden folder, and moves that to `folder`. It appears whole or not at all,
 * so a missing file in it always means damage.
 */
export async function stageFolder<T>(
  folder: string,
  fill: (database: Database, keys: KeyStore) => Promise<T>,
): Promise<T> {
  const staging = temporaryBeside(folder);
  makePrivateFolder(staging);
  try {
    const database = openSqlite(join(staging, LEDGER_FILE));
    const result = await fill(database, keysInFile(join(staging, KEY_FILE))).finally(() => database.close());
    syncFolder(staging);
    renameSync(staging, folder);
    syncFolder(dirname(folder));
    return result;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** The database of the SQLite ledger in `folder`, which is started on first use. First runs may race. */
export async function openLocalDatabase(world: World, folder: string): Promise<Database> {
  if (!existsSync(folder)) {
    const { createChain } = await import("./create-chain.js");
    await stageFolder(folder, (database, keys) => database.write((sql) => createChain(world, sql, keys))).catch(
      (error: unknown) => {
        if (!existsSync(folder)) throw error;
      },
    );
  }
  const path = join(folder, LEDGER_FILE);
  if (!statSync(path, { throwIfNoEntry: false })?.size) throw damagedDatabase(path, "it is missing or empty");
  return openSqlite(path);
}

export async function openLocalLedger(world: World, folder: string): Promise<Ledger> {
  const database = await openLocalDatabase(world, folder);
  try {
    return await openEmbedded(world, database, keysInFile(join(folder, KEY_FILE)));
  } catch (error) {
    await database.close();
    throw error;
  }
}
