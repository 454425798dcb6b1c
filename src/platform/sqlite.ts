import { createRequire } from "node:module";
import type * as Sqlite from "@photostructure/sqlite";
import { denied, failed, type KnirvError, messageOf, unverified } from "./errors.js";

export type Connection = Sqlite.DatabaseSyncInstance;
export type Statement = Sqlite.StatementSyncInstance;

/** Opens a SQLite file, waiting up to `timeout` milliseconds for other processes' locks. */
export function connect(path: string, options: { timeout: number; readOnly?: boolean }): Connection {
  const { DatabaseSync } = createRequire(import.meta.url)("@photostructure/sqlite") as typeof Sqlite;
  return new DatabaseSync(path, options);
}

/** SQLite's primary result code (https://sqlite.org/rescode.html), if `error` came from SQLite. */
export function resultCode(error: unknown): number | undefined {
  if (typeof error !== "object" || error === null) return undefined;
  const code: unknown = "errcode" in error ? error.errcode : "sqliteCode" in error ? error.sqliteCode : undefined;
  return typeof code === "number" ? code & 0xff : undefined;
}

export const BUSY = 5;

export function damagedDatabase(path: string, reason: string, cause?: unknown): KnirvError {
  const hint = "Restore it from a backup. Keep the damaged file: nothing has been written to it.";
  return unverified("database_damaged", `${path} is damaged: ${reason}.`, hint, { cause });
}

/** Says in a user's terms why SQLite failed on `path`. Other errors pass through. */
export function explainSqlite(error: unknown, path: string): unknown {
  const extras = { cause: error };
  switch (resultCode(error)) {
    case BUSY:
      return failed("database_busy", `${path} is locked by another process.`, "Try again once it ends.", extras);
    case 3:
    case 8:
    case 14:
      return denied("read_only", `Cannot write to ${path}.`, "Check the owner and mode of it and its folder.", extras);
    case 10:
      return failed("disk_error", `Cannot read or write ${path}.`, "Check the disk and its free space.", extras);
    case 13:
      return failed("disk_full", `The disk is full: ${path}`, "Free some space, then run the command again.", extras);
    case 11:
    case 26:
      return damagedDatabase(path, messageOf(error), error);
    default:
      return error;
  }
}
