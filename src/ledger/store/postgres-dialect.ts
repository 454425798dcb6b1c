import {
  denied,
  failed,
  invalid,
  KnirvError,
  messageOf,
  notFound,
  unreachable,
  unverified,
  codeOf,
} from "../../platform/errors.js";

/** The ledger's SQL in PostgreSQL's words. Text sorts by its bytes, as in SQLite, whatever the database's locale. */
export function translate(statement: string): string {
  let count = 0;
  const numbered = statement.replace(/'[^']*'|\?/g, (match) => (match === "?" ? `$${++count}` : match));
  if (!/^(CREATE|ALTER) TABLE/.test(statement)) return numbered;
  return numbered
    .replace(/\s*STRICT(, WITHOUT ROWID)?$/, "")
    .replace(/\bINTEGER\b/g, "BIGINT")
    .replace(/\bBLOB\b/g, "BYTEA")
    .replace(/\bTEXT\b/g, 'TEXT COLLATE "C"');
}

/** Says in an operator's terms why PostgreSQL failed, by https://www.postgresql.org/docs/current/errcodes-appendix.html */
export function explainPostgres(error: unknown, location: string): KnirvError {
  if (error instanceof KnirvError) return error;
  const state = error instanceof Error && "severity" in error ? (codeOf(error) ?? "") : "08";
  const message = `${location}: ${(messageOf(error) || codeOf(error) || "no connection").replace(/\.$/, "")}.`;
  const extras = { cause: error };
  if (state.startsWith("28") || /password must be/.test(message)) {
    return unreachable(
      "database_login",
      message,
      "Check the user, and the password in PGPASSWORD or ~/.pgpass.",
      extras,
    );
  }
  if (/^(08|57|25P03|53300)/.test(state)) {
    return unreachable("database_unreachable", message, "Check that PostgreSQL runs, and the URL.", extras);
  }
  if (state === "3D000") return notFound("database_not_found", message, "Create it first, with createdb.", extras);
  if (state === "42501" || state === "25006") {
    return denied("read_only", message, "Use the primary server, as a user who owns the database.", extras);
  }
  if (state === "22021") return invalid("bad_text", "Text cannot hold a NUL character.", "Leave it out.", extras);
  if (state === "53100") return failed("disk_full", message, "Free some space on the database's server.", extras);
  if (/^XX00[12]/.test(state)) return unverified("database_damaged", message, "Restore it from a backup.", extras);
  return failed("database_error", message, "See PostgreSQL's log.", extras);
}
