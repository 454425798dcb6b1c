import { join } from "node:path";
import type { Database } from "../../ledger/store/database.js";
import { openSqlite } from "../../ledger/store/sqlite.js";
import type { Context } from "../../platform/context.js";
import { makePrivateFolder } from "../../platform/write-file.js";

/** What a node keeps that is not of the ledger, and so is in no replay. */
const TABLES = [
  `CREATE TABLE IF NOT EXISTS tokens (hash TEXT PRIMARY KEY, name TEXT NOT NULL, scopes TEXT NOT NULL,
    created INTEGER NOT NULL, expires INTEGER, session INTEGER NOT NULL) STRICT`,
  "CREATE TABLE IF NOT EXISTS packages (hash TEXT PRIMARY KEY, size INTEGER NOT NULL) STRICT",
  `CREATE TABLE IF NOT EXISTS package_parts (hash TEXT, part INTEGER, bytes BLOB NOT NULL,
    PRIMARY KEY (hash, part)) STRICT`,
];

export async function withServiceTables(database: Database): Promise<Database> {
  if (await database.hasTable("package_parts")) return database;
  await database.write(async (sql) => {
    for (const statement of TABLES) await sql.run(statement);
  });
  return database;
}

/** The tokens and the list of packages of a node that has no PostgreSQL. */
export function homeServiceDatabase(ctx: Context): Promise<Database> {
  const folder = join(ctx.paths.data, "networks");
  const open = (): Promise<Database> => {
    makePrivateFolder(folder);
    return withServiceTables(openSqlite(join(folder, "node.sqlite")));
  };
  return ctx.resources.use(`node-service:${folder}`, open, (database) => database.close());
}
