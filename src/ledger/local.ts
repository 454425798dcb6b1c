import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context } from "../platform/context.js";
import { damagedDatabase } from "../platform/sqlite.js";
import { makePrivateFolder, syncFolder, temporaryBeside } from "../platform/write-file.js";
import { openEmbedded } from "./embedded.js";
import type { Ledger } from "./ledger.js";
import { openSqlite } from "./store/sqlite.js";

export const LEDGER_FILE = "ledger.sqlite";
export const KEY_FILE = "node-key.json";

type World = Pick<Context, "now" | "random">;

/** The folder appears whole or not at all, so first runs can race, and a missing file in it always means damage. */
async function createFolder(world: World, folder: string): Promise<void> {
  const { createChain } = await import("./create-chain.js");
  const staging = temporaryBeside(folder);
  makePrivateFolder(staging);
  try {
    const database = openSqlite(join(staging, LEDGER_FILE));
    await createChain(world, database, join(staging, KEY_FILE)).finally(() => database.close());
    syncFolder(staging);
    renameSync(staging, folder);
    syncFolder(dirname(folder));
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** The SQLite ledger in `folder`, started on first use. */
export async function openLocalLedger(world: World, folder: string): Promise<Ledger> {
  if (!existsSync(folder)) await createFolder(world, folder);
  const path = join(folder, LEDGER_FILE);
  if (!statSync(path, { throwIfNoEntry: false })?.size) throw damagedDatabase(path, "it is missing or empty");
  const database = openSqlite(path);
  try {
    return await openEmbedded(world, database, join(folder, KEY_FILE));
  } catch (error) {
    await database.close();
    throw error;
  }
}
