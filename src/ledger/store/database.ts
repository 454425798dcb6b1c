export type SqlValue = string | number | Uint8Array | null;
export type SqlRow = Record<string, SqlValue>;

/** Statements are standard SQL with `?` for each value. Integers come back as numbers. */
export interface Sql {
  all(statement: string, values?: readonly SqlValue[]): Promise<SqlRow[]>;
  run(statement: string, values?: readonly SqlValue[]): Promise<void>;
}

/** What the ledger needs of a database engine. Used directly, it reads what has been committed. */
export interface Database extends Pick<Sql, "all"> {
  /** Names the database in messages. It holds no secret. */
  readonly location: string;
  /** Runs `work` as the only writer in any process, and resolves once its changes are durable. */
  write<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** Runs `work` on one unchanging view, while others go on writing. */
  snapshot<T>(work: (sql: Reader) => Promise<T>): Promise<T>;
  /** Whether a table of this name has been committed. In SQLite a trigger counts too. */
  hasTable(name: string): Promise<boolean>;
  /** Calls `listener` soon after each commit by any process, and perhaps at other times. Returns what stops that. */
  watch(listener: () => void): () => void;
  /** The first fault that the engine finds in its own pages and indexes. */
  findDamage(): Promise<string | undefined>;
  close(): Promise<void>;
}

export type Reader = Pick<Sql, "all">;
