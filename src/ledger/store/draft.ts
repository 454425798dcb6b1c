import type { Reader, Sql, SqlValue } from "./database.js";
import { selectByKey } from "./select.js";
import { type AnyTable, encodeKey, encodeRow, type Table } from "./table.js";
import { writeRows } from "./write-rows.js";

/** The ledger's state as a rule sees it. Rows are values: to change one, put a new one. */
export interface State {
  get<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>): Promise<Readonly<Row> | undefined>;
  put<Row>(table: Table<Row>, row: Row): void;
  /** A cheaper `put`, for a table of history: the row's key is new, and no rule reads it. */
  append<Row>(table: Table<Row>, row: Row): void;
  remove<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>): void;
}

/** Changes held in memory over a database, until they are flushed. */
export interface Draft extends State {
  /** The database as it was before these changes. */
  readonly reader: Reader;
  /** Keeps the changes of `work` only if it succeeds. Attempts do not nest or overlap. */
  attempt<T>(work: () => Promise<T>): Promise<T>;
  flush(): Promise<void>;
  /** Writes all that a rule can read, and leaves the history for later. */
  flushState(): Promise<void>;
}

type Untyped = Record<string, unknown>;

interface Change {
  table: AnyTable;
  key: Untyped;
  /** `undefined` for a removal. */
  row: Untyped | undefined;
}

function slotOf<Row, Key extends keyof Row>({ name, key, columns }: Table<Row, Key>, row: Pick<Row, Key>): string {
  return key.reduce((slot, column) => `${slot}\0${String(columns[column].encode(row[column]))}`, name);
}

async function writeChanges(sql: Sql, changes: Iterable<Change>, how: "insertSql" | "upsertSql"): Promise<void> {
  const rowsByTable = new Map<AnyTable, SqlValue[][]>();
  for (const { table, key, row } of changes) {
    if (!row) await sql.run(table.deleteSql, encodeKey(table, key));
    else if (!rowsByTable.get(table)?.push(encodeRow(table, row))) rowsByTable.set(table, [encodeRow(table, row)]);
  }
  for (const [table, rows] of rowsByTable) await writeRows(sql, table[how], rows);
}

export function createDraft(sql: Sql): Draft {
  const [kept, tried] = [new Map<string, Change>(), new Map<string, Change>()];
  const appended: Change[] = [];
  let current = kept;

  function change<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>, row: Row | undefined): void {
    current.set(slotOf(table, key), { table, key, row } as unknown as Change);
  }

  async function flushState(): Promise<void> {
    await writeChanges(sql, kept.values(), "upsertSql");
    kept.clear();
  }

  return {
    reader: sql,
    async get<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>) {
      const slot = slotOf(table, key);
      const changed = current.get(slot) ?? kept.get(slot);
      return changed ? (changed.row as Row | undefined) : selectByKey(sql, table, key);
    },
    put: (table, row) => change(table, row, row),
    append: (table, row) => void appended.push({ table, key: row, row } as unknown as Change),
    remove: (table, key) => change(table, key, undefined),

    async attempt(work) {
      const before = appended.length;
      current = tried;
      try {
        const result = await work();
        tried.forEach((changed, slot) => kept.set(slot, changed));
        return result;
      } catch (error) {
        appended.length = before;
        throw error;
      } finally {
        tried.clear();
        current = kept;
      }
    },

    flushState,
    async flush() {
      await flushState();
      await writeChanges(sql, appended.splice(0), "insertSql");
    },
  };
}
