import { statfsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type * as Sqlite from "@photostructure/sqlite";
import { codeOf, denied, failed, type KnirvError, messageOf, unverified } from "./errors.js";
import { KIB } from "./limits.js";

export type Connection = Sqlite.DatabaseSyncInstance;
export type Statement = Sqlite.StatementSyncInstance;

/** SQLite's default, which all of our databases have. */
const PAGE_BYTES = 4096;

/**
 * SQLite notices missing pages, but reads the rest of a partial one as zeros. While there is a journal, the file may
 * be in the middle of a write, and the journal makes it whole.
 */
function endsMidPage(path: string): boolean {
  const sizeOf = (suffix: string): number => statSync(path + suffix, { throwIfNoEntry: false })?.size ?? 0;
  const isRagged = (): boolean => sizeOf("") % PAGE_BYTES !== 0;
  return isRagged() && sizeOf("-wal") === 0 && sizeOf("-journal") === 0 && isRagged();
}

/** Opens a SQLite file, waiting up to `timeout` milliseconds for other processes' locks. */
export function connect(path: string, options: { timeout: number; readOnly?: boolean }): Connection {
  if (path !== "" && endsMidPage(path)) throw damagedDatabase(path, "it is cut short");
  const { DatabaseSync } = createRequire(import.meta.url)("@photostructure/sqlite") as typeof Sqlite;
  return new DatabaseSync(path, options);
}

/** The driver drops the code of an error that comes while it steps through rows, and keeps SQLite's fixed text for it. */
const CODES_BY_TEXT = new Map([
  ["database is locked", 5],
  ["attempt to write a readonly database", 8],
  ["disk I/O error", 10],
  ["database disk image is malformed", 11],
  ["database or disk is full", 13],
  ["unable to open database file", 14],
  ["file is not a database", 26],
]);

/** SQLite's primary result code (https://sqlite.org/rescode.html), if `error` came from SQLite. */
export function resultCode(error: unknown): number | undefined {
  if (typeof error !== "object" || error === null) return undefined;
  const code: unknown = "errcode" in error ? error.errcode : "sqliteCode" in error ? error.sqliteCode : undefined;
  if (typeof code === "number") return code & 0xff;
  return codeOf(error) === "ERR_SQLITE_ERROR" ? CODES_BY_TEXT.get(messageOf(error)) : undefined;
}

export const BUSY = 5;

const NEEDS_WRITING =
  "Even reading takes a lock, so it and its folder must be writable. Check their owner and mode, or work on a copy.";

export function damagedDatabase(path: string, reason: string, cause?: unknown): KnirvError {
  const hint = "Keep the damaged file, and restore it from a backup. For a ledger: knirv node restore <file>";
  return unverified("database_damaged", `${path} is damaged: ${reason}.`, hint, { cause });
}

/** SQLite reports a full disk as a plain I/O error when it is its shared memory that cannot grow. */
function isDiskFull(path: string): boolean {
  try {
    const { bavail, bsize, blocks } = statfsSync(dirname(path));
    return blocks > 0 && bavail * bsize < 64 * KIB;
  } catch {
    return false;
  }
}

/** Says in a user's terms why SQLite failed on `path`. Other errors pass through. */
export function explainSqlite(error: unknown, path: string): unknown {
  const extras = { cause: error };
  const code = resultCode(error);
  switch ((code === 10 || code === 14) && isDiskFull(path) ? 13 : code) {
    case BUSY:
      return failed("database_busy", `${path} is locked by another process.`, "Try again once it ends.", extras);
    case 3:
    case 8:
    case 14:
      return denied("read_only", `Cannot write to ${path}.`, NEEDS_WRITING, extras);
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
