import { statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Context } from "../../platform/context.js";
import { failed } from "../../platform/errors.js";
import { formatBytes, MIB } from "../../platform/limits.js";
import { connect, type Connection, explainSqlite, type Statement } from "../../platform/sqlite.js";
import { makePrivateFolder } from "../../platform/write-file.js";

const FORMAT_VERSION = 1;
const MAX_GRAPH_BYTES = 256 * MIB;
const MAX_OPEN_GRAPHS = 64;
const LOCK_TIMEOUT_MS = 30_000;

const SCHEMA = `
  CREATE TABLE entities (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, type TEXT NOT NULL) STRICT;
  CREATE TABLE observations (id INTEGER PRIMARY KEY, entity INTEGER NOT NULL REFERENCES entities ON DELETE CASCADE,
    content TEXT NOT NULL, UNIQUE (entity, content)) STRICT;
  CREATE TABLE relations (source INTEGER REFERENCES entities ON DELETE CASCADE,
    target INTEGER REFERENCES entities ON DELETE CASCADE, type TEXT, PRIMARY KEY (source, target, type)) STRICT, WITHOUT ROWID;
  CREATE INDEX relations_by_target ON relations (target);
  CREATE VIRTUAL TABLE words USING fts5 (name, rest, tokenize = ascii);
  INSERT INTO words (words, rank) VALUES ('secure-delete', 1);
  PRAGMA user_version = ${FORMAT_VERSION};
`;

type Mode = "read" | "write" | "delete";
type Value = string | number;

export interface Graph {
  rows<Row>(statement: string, ...values: Value[]): Row[];
  /** Returns the number of rows changed. */
  change(statement: string, ...values: Value[]): number;
}

interface Session {
  connection: Connection;
  statements: Map<string, Statement>;
  /** Tells a file that was deleted or restored from the one that is open. */
  inode: number | undefined;
}

/** The driver frees a closed connection only once its statements are collected, so connections are kept and reused. */
function sessionOf(open: Map<string, Session>, path: string): Session {
  const inodeOf = (): number | undefined => statSync(path, { throwIfNoEntry: false })?.ino;
  const known = open.get(path);
  if (known && known.inode === inodeOf()) return known;
  const stale = known ? path : open.size >= MAX_OPEN_GRAPHS ? [...open.keys()][0] : undefined;
  open.get(stale ?? "")?.connection.close();
  open.delete(stale ?? "");

  makePrivateFolder(dirname(path));
  writeFileSync(path, "", { flag: "a", mode: 0o600 });
  const session = { connection: connect(path, { timeout: LOCK_TIMEOUT_MS }), statements: new Map(), inode: inodeOf() };
  session.connection.exec("PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON");
  open.set(path, session);
  return session;
}

function transact<T>({ connection, statements }: Session, path: string, mode: Mode, work: (graph: Graph) => T): T {
  function prepared(text: string): Statement {
    const statement = statements.get(text) ?? connection.prepare(text);
    statements.set(text, statement);
    return statement;
  }
  const graph: Graph = {
    rows: <Row>(text: string, ...values: Value[]) => prepared(text).all(...values) as Row[],
    change: (text, ...values) => Number(prepared(text).run(...values).changes),
  };
  const pragma = (name: string): number => graph.rows<Record<string, number>>(`PRAGMA ${name}`)[0]?.[name] ?? 0;

  connection.exec(mode === "read" && pragma("user_version") > 0 ? "BEGIN" : "BEGIN IMMEDIATE");
  try {
    if (pragma("user_version") === 0) connection.exec(SCHEMA);
    if (pragma("user_version") > FORMAT_VERSION)
      throw failed("memory_too_new", `${path} was written by a newer knirv.`, "Upgrade knirv.");
    const result = work(graph);
    if (mode === "write" && (pragma("page_count") - pragma("freelist_count")) * pragma("page_size") > MAX_GRAPH_BYTES) {
      const message = `This write would make the graph larger than ${formatBytes(MAX_GRAPH_BYTES)}.`;
      throw failed("memory_full", message, "Delete something first, with operation=delete.");
    }
    connection.exec("COMMIT");
    return result;
  } finally {
    if (connection.isTransaction) connection.exec("ROLLBACK");
  }
}

/** Runs `work` on the graph in the file at `path` as one transaction: a throw leaves it as it was. */
export async function withGraph<T>(ctx: Context, path: string, mode: Mode, work: (graph: Graph) => T): Promise<T> {
  const open = await ctx.resources.use(
    "memory",
    () => new Map<string, Session>(),
    (sessions) => sessions.forEach(({ connection }) => connection.close()),
  );
  try {
    return transact(sessionOf(open, path), path, mode, work);
  } catch (error) {
    throw explainSqlite(error, path);
  }
}
