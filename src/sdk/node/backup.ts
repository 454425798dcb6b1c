import { closeSync, existsSync, openSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { openSqlite } from "../../ledger/store/sqlite.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound, toKnirvError } from "../../platform/errors.js";
import { makePrivateFolder, publishNew, syncFolder, temporaryBeside } from "../../platform/write-file.js";
import { isLocalNetwork, localLedgerFolder, sharedMarker } from "../ledger.js";
import { type Copied, copyStorage } from "./copy.js";
import { withServiceTables } from "./service-database.js";
import { openStorage, type Place, requireLedger, type Storage, storageIn } from "./storage.js";

export const BACKUP_FORMAT = "knirv.backup.v1";

/** These commands work on files and databases, and a user who has chosen a node may think that they reach it. */
export function requireOperator(ctx: Context, { database }: Place): void {
  if (database !== undefined || isLocalNetwork(ctx)) return;
  const hint = "Run it on the node's machine, with --profile local or --database.";
  throw invalid("remote_network", "This works on a ledger's own storage, and the chosen network is remote.", hint);
}

/** A ledger that is already there. Unlike most commands, these never start one. */
export async function openExisting(ctx: Context, place: Place): Promise<Storage> {
  requireOperator(ctx, place);
  if (place.database === undefined && !existsSync(localLedgerFolder(ctx))) {
    throw notFound("no_ledger", "This home has no local ledger.", "Check KNIRV_HOME, or give --database.");
  }
  const storage = await openStorage(ctx, place);
  await requireLedger(storage.database);
  return storage;
}

/** Writes a ledger, its keys and its packages to one new SQLite file, while nodes go on using them. */
export async function backUpNode(ctx: Context, request: Place & { file: string }): Promise<Copied & { path: string }> {
  const path = resolve(ctx.cwd, request.file);
  if (existsSync(path)) throw invalid("file_exists", `${path} already exists.`, "Choose a new file's name.");
  const source = await openExisting(ctx, request);
  const shared = request.database !== undefined || existsSync(sharedMarker(ctx));
  const temporary = temporaryBeside(path);
  const database = openSqlite(temporary, { sole: true });
  try {
    makePrivateFolder(dirname(path));
    closeSync(openSync(temporary, "wx", 0o600));
    const copied = await copyStorage(ctx, source, storageIn(ctx, await withServiceTables(database)));
    await database.write(async (sql) => {
      await sql.run(
        "CREATE TABLE backup (format TEXT NOT NULL, time INTEGER NOT NULL, shared INTEGER NOT NULL) STRICT",
      );
      await sql.run("INSERT INTO backup VALUES (?, ?, ?)", [BACKUP_FORMAT, ctx.now(), Number(shared)]);
    });
    publishNew(temporary, path);
    syncFolder(dirname(path));
    return { path, ...copied };
  } catch (error) {
    throw toKnirvError(error, path);
  } finally {
    await database.close();
    rmSync(temporary, { force: true });
  }
}
