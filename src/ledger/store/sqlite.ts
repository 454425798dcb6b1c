import { messageOf } from "../../platform/errors.js";
import { connect, type Connection, explainSqlite, type Statement } from "../../platform/sqlite.js";
import type { Database, Sql, SqlRow, SqlValue } from "./database.js";
import { RETIRED, retired } from "./retire.js";
import { createWatchers } from "./watchers.js";

const LOCK_TIMEOUT_MS = 60_000;
/** Up to 32 MiB, so that a large block is not spilled to the disk and written twice. */
const CACHE = "PRAGMA cache_size = -32768";
/** A statement of many rows keeps its undo log in memory, and a page that many blocks change is merged once for them. */
const BULK = "PRAGMA temp_store = MEMORY; PRAGMA wal_autocheckpoint = 8192";
const POLL_MS = 50;

interface Session extends Sql {
  /** The driver cannot finalize a statement, so the file stays open until they are all garbage-collected. */
  close(): void;
}

const columnNames = new WeakMap<Statement, string[]>();

/** The driver takes three times as long to make a row an object as this does. */
function rowsOf(statement: Statement, values: readonly SqlValue[]): SqlRow[] {
  let names = columnNames.get(statement);
  if (!names) {
    statement.setReturnArrays(true);
    columnNames.set(statement, (names = statement.columns().map(({ name }) => name)));
  }
  return (statement.all(...values) as SqlValue[][]).map((cells) => {
    const row: SqlRow = {};
    names.forEach((name, place) => (row[name] = cells[place] ?? null));
    return row;
  });
}

function openSession(path: string, pragmas: string): Session {
  let connection: Connection | undefined;
  const statements = new Map<string, Statement>();

  function attempt<T>(text: string, use: (statement: Statement) => T): Promise<T> {
    try {
      if (!connection) {
        connection = connect(path, { timeout: LOCK_TIMEOUT_MS });
        connection.exec(pragmas);
      }
      const statement = statements.get(text) ?? connection.prepare(text);
      statements.set(text, statement);
      return Promise.resolve(use(statement));
    } catch (error) {
      return Promise.reject(messageOf(error) === RETIRED ? retired(path) : explainSqlite(error, path));
    }
  }

  return {
    all: (text, values = []) => attempt(text, (statement) => rowsOf(statement, values)),
    run: (text, values = []) => attempt(text, (statement) => void statement.run(...values)),
    close() {
      statements.clear();
      connection?.close();
    },
  };
}

async function transact<T>(session: Session, begin: string, work: (sql: Sql) => Promise<T>): Promise<T> {
  await session.run(begin);
  try {
    const result = await work(session);
    await session.run("COMMIT");
    return result;
  } catch (error) {
    // SQLite has already rolled back after some errors, such as a full disk.
    await session.run("ROLLBACK").catch(() => undefined);
    throw error;
  }
}

/** SQLite tells no process of another's commit, but counts them, and the count is read from shared memory. */
function pollForCommits(reader: Session, notify: () => void): () => void {
  let seen: unknown;
  const compare = ([row]: SqlRow[]): void => {
    if (row?.data_version !== seen) notify();
    seen = row?.data_version;
  };
  const timer = setInterval(() => void reader.all("PRAGMA data_version").then(compare, notify), POLL_MS);
  return () => clearInterval(timer);
}

/**
 * A SQLite file that many processes may use at once. Each commit is synced before it is reported.
 * `sole` is for a new file that is then moved: it gets no write-ahead log, so all of it is in that one file.
 */
export function openSqlite(path: string, { sole = false } = {}): Database {
  // Reads have their own connection, so that they never see a write that is still under way.
  const reader = openSession(path, "PRAGMA query_only = ON");
  const writer = openSession(
    path,
    `PRAGMA journal_mode = ${sole ? "DELETE" : "WAL"}; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; ${CACHE}; ${BULK}`,
  );
  const watchers = createWatchers((notify) => pollForCommits(reader, notify));
  // Snapshots reuse their connections, because a closed one keeps its file descriptor for a while.
  const spare: Session[] = [];
  let lastWrite: Promise<unknown> = Promise.resolve();

  return {
    location: path,
    all: (text, values) => reader.all(text, values),
    write(work) {
      const result = lastWrite.then(() => transact(writer, "BEGIN IMMEDIATE", work));
      lastWrite = result.then(watchers.notify, () => undefined);
      return result;
    },
    async snapshot(work) {
      const session = spare.pop() ?? openSession(path, "PRAGMA query_only = ON");
      try {
        return await transact(session, "BEGIN", work);
      } finally {
        spare.push(session);
      }
    },
    hasTable: async (name) => (await reader.all("SELECT name FROM sqlite_schema WHERE name = ?", [name])).length > 0,
    watch: watchers.add,
    async findDamage() {
      const verdict = (await reader.all("PRAGMA integrity_check(1)"))[0]?.integrity_check;
      return verdict === "ok" ? undefined : String(verdict);
    },
    async close() {
      await lastWrite;
      for (const session of [...spare, reader, writer]) session.close();
    },
  };
}

/** Runs `work` on an empty database that spills to disk as it grows and is gone afterwards. */
export async function withScratch<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
  const session = openSession(
    "",
    `PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = FILE; ${CACHE}`,
  );
  try {
    return await transact(session, "BEGIN", work);
  } finally {
    session.close();
  }
}
