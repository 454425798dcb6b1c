import type { Reader, Sql, SqlValue } from "./database.js";
import { selectByKey } from "./select.js";
import { type AnyTable, encodeKey, encodeRow, type Table } from "./table.js";
import { upsertRows } from "./upsert.js";

/** The ledger's state as a rule sees it. Rows are values: to change one, put a new one. */
export interface State {
  get<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>): Promise<Readonly<Row> | undefined>;
  put<Row>(table: Table<Row>, row: Row): void;
  remove<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>): void;
}

/** Changes held in memory over a database, until they are flushed. */
export interface Draft extends State {
  /** Keeps the changes of `work` only if it succeeds. Attempts do not nest or overlap. */
  attempt<T>(work: () => Promise<T>): Promise<T>;
  flush(sql: Sql): Promise<void>;
}

type Untyped = Record<string, unknown>;

interface Change {
  table: AnyTable;
  key: Untyped;
  /** `undefined` for a removal. */
  row: Untyped | undefined;
}

function slotOf<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>): string {
  return `${table.name}\0${encodeKey(table, key).join("\0")}`;
}

export function createDraft(reader: Reader): Draft {
  const kept = new Map<string, Change>();
  let current = kept;

  function change<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>, row: Row | undefined): void {
    current.set(slotOf(table, key), { table, key, row } as unknown as Change);
  }

  return {
    async get<Row, Key extends keyof Row>(table: Table<Row, Key>, key: Pick<Row, Key>) {
      const slot = slotOf(table, key);
      const changed = current.get(slot) ?? kept.get(slot);
      return changed ? (changed.row as Row | undefined) : selectByKey(reader, table, key);
    },
    put: (table, row) => change(table, row, row),
    remove: (table, key) => change(table, key, undefined),

    async attempt(work) {
      current = new Map();
      try {
        const result = await work();
        for (const [slot, changed] of current) kept.set(slot, changed);
        return result;
      } finally {
        current = kept;
      }
    },

    async flush(sql) {
      const rowsByTable = new Map<AnyTable, SqlValue[][]>();
      for (const { table, key, row } of kept.values()) {
        if (!row) await sql.run(table.deleteSql, encodeKey(table, key));
        else if (!rowsByTable.get(table)?.push(encodeRow(table, row))) rowsByTable.set(table, [encodeRow(table, row)]);
      }
      for (const [table, rows] of rowsByTable) await upsertRows(sql, table, rows);
      kept.clear();
    },
  };
}
