import * as v from "valibot";
import { unverified } from "../../platform/errors.js";
import { toWireJson } from "../../protocol/amount.js";
import type { SqlRow, SqlValue } from "./database.js";

/** How one column's values are stored. */
export interface Column<Value> {
  encode(value: Value): SqlValue;
  decode(stored: SqlValue): Value;
}

function plain<Value extends SqlValue>(fits: (stored: SqlValue) => boolean): Column<Value> {
  return {
    encode: (value) => value,
    decode(stored) {
      if (!fits(stored)) throw new TypeError("wrong type");
      return stored as Value;
    },
  };
}

export function text<Value extends string = string>(): Column<Value> {
  return plain((stored) => typeof stored === "string");
}

export const integer: Column<number> = plain(Number.isSafeInteger);
export const bytes: Column<Uint8Array> = plain((stored) => stored instanceof Uint8Array);
/** No amount exceeds `MAX_SUPPLY`, so a number holds it exactly. */
export const amount: Column<bigint> = { encode: Number, decode: (stored) => BigInt(integer.decode(stored)) };

export function json<Schema extends v.GenericSchema>(schema: Schema): Column<v.InferOutput<Schema>> {
  return {
    // Parsing puts the keys in the schema's order, so that equal values are stored as equal text.
    encode: (value) => toWireJson(v.parse(schema, JSON.parse(toWireJson(value)))),
    decode: (stored) => v.parse(schema, JSON.parse(text().decode(stored))),
  };
}

export function optional<Value>(column: Column<Value>): Column<Value | undefined> {
  return {
    encode: (value) => (value === undefined ? null : column.encode(value)),
    decode: (stored) => (stored === null ? undefined : column.decode(stored)),
  };
}

/** A table of the ledger's state. Its SQL definition is in `migrations.ts`. */
export interface Table<Row = Record<string, unknown>, Key extends keyof Row = keyof Row> {
  name: string;
  key: readonly Key[];
  columns: { [Name in keyof Row]: Column<Row[Name]> };
  /** Finds a row by its key. */
  selectSql: string;
  /** These two take the values of `encodeRow`. The second may replace a row. */
  insertSql: string;
  upsertSql: string;
  deleteSql: string;
}

export type RowOf<T> = T extends { columns: infer Columns }
  ? { [Name in keyof Columns]: Columns[Name] extends Column<infer Value> ? Value : never }
  : never;

/** A table whose row type does not matter to the code at hand. */
export type AnyTable = Omit<Table, "columns"> & { columns: Record<string, Column<unknown>> };

export function table<Row, const Key extends keyof Row & string>(
  name: string,
  key: readonly Key[],
  columns: { [Name in keyof Row]: Column<Row[Name]> },
): Table<Row, Key> {
  const names = Object.keys(columns);
  const byKey = key.map((column) => `${column} = ?`).join(" AND ");
  const changes = names
    .filter((column) => !key.includes(column as Key))
    .map((column) => `${column} = excluded.${column}`);
  const insert = `INSERT INTO ${name} (${names.join(", ")}) VALUES (${names.map(() => "?").join(", ")})`;
  const onConflict = changes.length > 0 ? `UPDATE SET ${changes.join(", ")}` : "NOTHING";
  return {
    name,
    key,
    columns,
    selectSql: `SELECT * FROM ${name} WHERE ${byKey}`,
    insertSql: insert,
    upsertSql: `${insert} ON CONFLICT (${key.join(", ")}) DO ${onConflict}`,
    deleteSql: `DELETE FROM ${name} WHERE ${byKey}`,
  };
}

export function encodeKey<Row, Key extends keyof Row>(
  { key, columns }: Table<Row, Key>,
  row: Pick<Row, Key>,
): SqlValue[] {
  return key.map((name) => columns[name].encode(row[name]));
}

export function encodeRow<Row>({ columns }: Table<Row>, row: Row): SqlValue[] {
  return (Object.keys(columns) as (keyof Row)[]).map((name) => columns[name].encode(row[name]));
}

export function decodeRow<Row>({ name: tableName, columns }: Table<Row>, stored: SqlRow): Row {
  const row = {} as Row;
  for (const name of Object.keys(columns) as (keyof Row & string)[]) {
    try {
      row[name] = columns[name].decode(stored[name] ?? null);
    } catch (cause) {
      const message = `The ledger is damaged: a row of ${tableName} has an unreadable ${name}.`;
      throw unverified("ledger_damaged", message, "Restore the ledger from a backup.", { cause });
    }
  }
  return row;
}
