import { failed, KnirvError } from "../../platform/errors.js";
import { damagedDatabase } from "../../platform/sqlite.js";
import type { Database, Reader, Sql } from "./database.js";

/** One step of the schema. A released step never changes; a new step also fills what it adds. */
export type Migration = (sql: Sql) => Promise<void>;

function statements(script: string): Migration {
  return async (sql) => {
    for (const statement of script.split(";")) if (statement.trim()) await sql.run(statement.trim());
  };
}

/** The schema's version is the number of steps applied. */
export const MIGRATIONS: readonly Migration[] = [
  statements(`
    CREATE TABLE entries (idx INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, height INTEGER NOT NULL,
      time INTEGER NOT NULL, raw BLOB NOT NULL) STRICT;
    CREATE TABLE blocks (height INTEGER PRIMARY KEY, time INTEGER NOT NULL, size INTEGER NOT NULL,
      checkpoint TEXT NOT NULL) STRICT;
    CREATE TABLE nodes (level INTEGER, position INTEGER, hash BLOB NOT NULL,
      PRIMARY KEY (level, position)) STRICT, WITHOUT ROWID;
    CREATE TABLE accounts (address TEXT PRIMARY KEY, balance INTEGER NOT NULL,
      sequence INTEGER NOT NULL) STRICT, WITHOUT ROWID;
    CREATE TABLE supply (id INTEGER PRIMARY KEY, minted INTEGER NOT NULL, escrow INTEGER NOT NULL,
      burned INTEGER NOT NULL) STRICT;
    CREATE TABLE movements (address TEXT, idx INTEGER, step INTEGER, reason TEXT NOT NULL, delta INTEGER NOT NULL,
      balance INTEGER NOT NULL, counterparty TEXT, PRIMARY KEY (address, idx, step)) STRICT, WITHOUT ROWID;
    CREATE TABLE capabilities (id TEXT PRIMARY KEY, name TEXT NOT NULL, slug TEXT NOT NULL,
      type TEXT NOT NULL, resource_type TEXT, owner TEXT NOT NULL, version TEXT NOT NULL, price INTEGER NOT NULL,
      uses INTEGER NOT NULL, idx INTEGER NOT NULL) STRICT;
    CREATE INDEX capabilities_by_name ON capabilities (name);
    CREATE INDEX capabilities_by_slug ON capabilities (slug);
    CREATE INDEX capabilities_by_owner ON capabilities (owner, id);
    CREATE TABLE uris (uri TEXT PRIMARY KEY, capability TEXT NOT NULL) STRICT, WITHOUT ROWID;
    CREATE TABLE versions (capability TEXT, version TEXT, descriptor TEXT NOT NULL, idx INTEGER NOT NULL,
      PRIMARY KEY (capability, version)) STRICT;
    CREATE TABLE records (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, capability TEXT NOT NULL,
      type TEXT NOT NULL, initiator TEXT NOT NULL, payer TEXT NOT NULL, status TEXT NOT NULL, price INTEGER NOT NULL,
      time INTEGER NOT NULL, record TEXT NOT NULL) STRICT;
    CREATE INDEX records_by_capability ON records (capability, idx);
    CREATE INDEX records_by_initiator ON records (initiator, idx);
    CREATE INDEX records_by_type ON records (type, idx);
    CREATE INDEX records_by_status ON records (status, idx);
    CREATE INDEX records_by_time ON records (time, idx);
  `),
];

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

/** Brings an existing ledger to the current schema in one transaction. An up-to-date one is only read. */
export async function migrate(database: Database, steps: readonly Migration[] = MIGRATIONS): Promise<void> {
  if ((await readVersion(database, database.location, steps.length)) === steps.length) return;
  await database.write(async (sql) => applyFrom(sql, await readVersion(sql, database.location, steps.length), steps));
}
