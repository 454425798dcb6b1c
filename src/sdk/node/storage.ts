import { join, resolve } from "node:path";
import { openEmbedded } from "../../ledger/embedded.js";
import { type KeyStore, keysInDatabase, keysInFile } from "../../ledger/key-store.js";
import type { Ledger } from "../../ledger/ledger.js";
import { KEY_FILE, openLocalDatabase } from "../../ledger/local.js";
import type { Database } from "../../ledger/store/database.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { localLedgerFolder } from "../ledger.js";
import { type Packages, packagesIn } from "./packages.js";
import { homeServiceDatabase, withServiceTables } from "./service-database.js";
import { databaseShelf, homeShelf } from "./shelves.js";
import { type Tokens, tokensIn } from "./tokens.js";

/** Which ledger an operator means: the home's local one, unless a database is named. */
export interface Place {
  /** A PostgreSQL URL. */
  database?: string | undefined;
  /** The file of that database's keys, when they are not kept in it. */
  keyFile?: string | undefined;
}

/** All that a node keeps but its tokens. Its database closes with the context's resources. */
export interface Storage {
  database: Database;
  keys: KeyStore;
  packages: Packages;
}

export async function connectPostgres(ctx: Context, url: string): Promise<Database> {
  const { openPostgres } = await import("../../ledger/store/postgres.js");
  const database = await ctx.resources.use(
    `postgres:${url}`,
    () => openPostgres(url),
    (open) => open.close(),
  );
  return withServiceTables(database);
}

export async function homePackages(ctx: Context): Promise<Packages> {
  return packagesIn(ctx, await homeServiceDatabase(ctx), homeShelf(ctx));
}

/** A database that holds everything, as PostgreSQL and a backup do. It may have no ledger yet. */
export function storageIn(ctx: Context, database: Database, keyFile?: string): Storage {
  const keys = keyFile === undefined ? keysInDatabase(database) : keysInFile(resolve(ctx.cwd, keyFile));
  return { database, keys, packages: packagesIn(ctx, database, databaseShelf(database)) };
}

export async function openStorage(ctx: Context, { database: url, keyFile }: Place): Promise<Storage> {
  if (url !== undefined) return storageIn(ctx, await connectPostgres(ctx, url), keyFile);
  if (keyFile !== undefined) {
    throw invalid("bad_option", "--key-file is for a ledger in PostgreSQL.", "Add --database, or leave it out.");
  }
  const folder = localLedgerFolder(ctx);
  const database = await ctx.resources.use(
    `ledger:database:${folder}`,
    () => openLocalDatabase(ctx, folder),
    (open) => open.close(),
  );
  return { database, keys: keysInFile(join(folder, KEY_FILE)), packages: await homePackages(ctx) };
}

export async function requireLedger(database: Database): Promise<void> {
  if (await database.hasTable("schema_version")) return;
  throw notFound("no_ledger", `${database.location} holds no ledger.`, "Check its name. `knirv node start` makes one.");
}

export async function storedLedger(ctx: Context, place: Place): Promise<Ledger> {
  const { database, keys } = await openStorage(ctx, place);
  await requireLedger(database);
  return openEmbedded(ctx, database, keys);
}

export async function openTokens(ctx: Context, { database: url }: Place): Promise<Tokens> {
  return tokensIn(ctx, await (url === undefined ? homeServiceDatabase(ctx) : connectPostgres(ctx, url)));
}
