import { existsSync, renameSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { openEmbedded } from "../../ledger/embedded.js";
import { LEDGER_FILE, stageFolder } from "../../ledger/local.js";
import type { Database } from "../../ledger/store/database.js";
import { reinstate, retire } from "../../ledger/store/retire.js";
import { openSqlite } from "../../ledger/store/sqlite.js";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid, toKnirvError, unverified } from "../../platform/errors.js";
import { writeAtomically } from "../../platform/write-file.js";
import { localLedgerFolder, SHARED_FILE } from "../ledger.js";
import { BACKUP_FORMAT, openExisting, requireOperator } from "./backup.js";
import { type Copied, copyStorage, requireEmpty } from "./copy.js";
import { verifyLedger } from "./info.js";
import { homePackages, openStorage, type Place, type Storage, storageIn } from "./storage.js";

export interface Restored extends Copied {
  location: string;
  /** Where the local ledger that was there has been put. */
  replaced?: string;
}

async function verifyStorage(ctx: Context, { database, keys }: Storage, key?: string): Promise<void> {
  await verifyLedger(ctx, await openEmbedded(ctx, database, keys), key);
}

/** Whether the ledger in a backup had been served to others. */
async function readLabel(database: Database): Promise<{ shared: boolean }> {
  const path = database.location;
  const unreadable = (cause: unknown): never => {
    if (codeOf(cause) !== "database_damaged") throw cause;
    throw unverified("database_damaged", `${path} is not a backup, or is damaged.`, "Use another copy.", { cause });
  };
  const isBackup = statSync(path).isFile() && (await database.hasTable("backup").catch(unreadable));
  const [label] = isBackup ? await database.all("SELECT * FROM backup") : [];
  if (label?.format === BACKUP_FORMAT) return { shared: label.shared !== 0 };
  throw invalid(
    "not_a_backup",
    `${path} is not a ${BACKUP_FORMAT} file.`,
    "Give a file that `knirv node backup` wrote.",
  );
}

/** A process that still has the old ledger open must not go on acknowledging writes to it. */
async function setAside(folder: string, aside: string): Promise<void> {
  const path = join(folder, LEDGER_FILE);
  if (existsSync(path)) {
    const database = openSqlite(path);
    await retire(database)
      .catch((error: unknown) => {
        // One that is damaged takes no writes as it is.
        if (!["database_damaged", "internal"].includes(toKnirvError(error).code)) throw error;
      })
      .finally(() => database.close());
  }
  renameSync(folder, aside);
}

async function restoreLocal(ctx: Context, backup: Storage, shared: boolean): Promise<Restored> {
  const folder = localLedgerFolder(ctx);
  const replaced = existsSync(folder) ? `${folder}.replaced-${ctx.now()}` : undefined;
  const packages = await homePackages(ctx);
  const copied = await stageFolder(folder, async (database, keys) => {
    const result = await copyStorage(ctx, backup, { database, keys, packages });
    if (shared) writeAtomically(join(dirname(database.location), SHARED_FILE), "");
    await ctx.resources.release("ledger:");
    if (replaced !== undefined) await setAside(folder, replaced);
    return result;
  });
  return { ...copied, location: join(folder, LEDGER_FILE), ...(replaced && { replaced }) };
}

/** Replays a backup, and only then makes it the local ledger or fills an empty database with it. */
export async function restoreNode(
  ctx: Context,
  request: Place & { file: string; key?: string | undefined },
): Promise<Restored> {
  requireOperator(ctx, request);
  const backup = storageIn(ctx, openSqlite(resolve(ctx.cwd, request.file), { sole: true }));
  try {
    const { shared } = await readLabel(backup.database);
    const isLocal = request.database === undefined && request.keyFile === undefined;
    const target = isLocal ? undefined : await openStorage(ctx, request);
    if (target) await requireEmpty(target.database);
    else if (existsSync(localLedgerFolder(ctx))) await requireConsent(ctx, "replace the local ledger with the backup");
    await verifyStorage(ctx, backup, request.key);
    if (!target) return await restoreLocal(ctx, backup, shared);
    return { ...(await copyStorage(ctx, backup, target)), location: target.database.location };
  } finally {
    await backup.database.close();
  }
}

/** Moves the local ledger to an empty PostgreSQL database, where it has the same root. Here it then takes no writes. */
export async function migrateNode(ctx: Context, request: Place & { database: string }): Promise<Restored> {
  const source = await openExisting({ ...ctx, choices: { profile: "local" } }, {});
  const target = await openStorage(ctx, request);
  await requireEmpty(target.database);
  await verifyStorage(ctx, source);
  const wasInUse = await retire(source.database);
  if (!wasInUse) ctx.ui.warn("This ledger was moved before. If that copy is in use, the two will fork.");
  try {
    return { ...(await copyStorage(ctx, source, target)), location: target.database.location };
  } catch (error) {
    // A commit whose answer was lost may have happened, so the old ledger goes on only if the new one is known not to.
    const mayHaveMoved = await target.database.hasTable("schema_version").catch(() => true);
    if (wasInUse && !mayHaveMoved) await reinstate(source.database);
    throw error;
  }
}
