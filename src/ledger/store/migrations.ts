import { failed, KnirvError } from "../../platform/errors.js";
import { damagedDatabase } from "../../platform/sqlite.js";
import type { Database, Reader, Sql } from "./database.js";
import { FIRST_SCHEMA } from "./schema.js";

/** One step of the schema. A released step never changes; a new step also fills what it adds. */
export type Migration = (sql: Sql) => Promise<void>;

function statements(script: string): Migration {
  return async (sql) => {
    for (const statement of script.split(";")) if (statement.trim()) await sql.run(statement.trim());
  };
}

/** The schema's version is the number of steps applied. */
export const MIGRATIONS: readonly Migration[] = [statements(FIRST_SCHEMA)];

async function applyFrom(sql: Sql, version: number, steps: readonly Migration[]): Promise<void> {
  for (const step of steps.slice(version)) await step(sql);
  await sql.run("UPDATE schema_version SET version = ?", [steps.length]);
}

/** Lays the current schema in an empty database. */
export async function createSchema(sql: Sql): Promise<void> {
  await sql.run("CREATE TABLE schema_version (version INTEGER NOT NULL)");
  await sql.run("INSERT INTO schema_version (version) VALUES (0)");
  await applyFrom(sql, 0, MIGRATIONS);
}

async function readVersion(sql: Reader, location: string, newest: number): Promise<number> {
  const rows = await sql.all("SELECT version FROM schema_version").catch((error: unknown) => {
    throw error instanceof KnirvError ? error : damagedDatabase(location, "it holds no ledger", error);
  });
  const version = rows[0]?.version;
  if (typeof version !== "number" || version < 1) throw damagedDatabase(location, "it has no schema version");
  if (version <= newest) return version;
  const message = `${location} has schema version ${version}, and this knirv knows only up to ${newest}.`;
  throw failed("ledger_too_new", message, "Upgrade knirv. The ledger has not been changed.");
}

/** Whether a ledger can be read as it is, with no migration. */
export async function isCurrent(database: Database, steps: readonly Migration[] = MIGRATIONS): Promise<boolean> {
  return (await readVersion(database, database.location, steps.length)) === steps.length;
}

/** Brings an existing ledger to the current schema in one transaction. An up-to-date one is only read. */
export async function migrate(database: Database, steps: readonly Migration[] = MIGRATIONS): Promise<void> {
  if (await isCurrent(database, steps)) return;
  await database.write(async (sql) => applyFrom(sql, await readVersion(sql, database.location, steps.length), steps));
}
