import type { Reader, SqlValue } from "./database.js";
import { decodeRow, encodeKey, type Table } from "./table.js";

/** A piece of a WHERE clause with the values of its `?` marks. It is left out when a value is `undefined`. */
export type Condition = readonly [clause: string, ...values: (SqlValue | undefined)[]];

export interface Selection {
  where?: readonly Condition[];
  /** Column names from the code, never from a user. */
  orderBy?: string;
  limit?: number | undefined;
  offset?: number | undefined;
}

export function whereClause(conditions: readonly Condition[]): { clause: string; values: SqlValue[] } {
  const given = conditions.filter((condition) => !condition.includes(undefined));
  return {
    clause: given.length > 0 ? ` WHERE ${given.map(([clause]) => `(${clause})`).join(" AND ")}` : "",
    values: given.flatMap(([, ...values]) => values as SqlValue[]),
  };
}

export async function select<Row>(sql: Reader, from: Table<Row>, selection: Selection): Promise<Row[]> {
  const { where = [], orderBy, limit = Number.MAX_SAFE_INTEGER, offset = 0 } = selection;
  const { clause, values } = whereClause(where);
  const statement = `SELECT * FROM ${from.name}${clause}${orderBy ? ` ORDER BY ${orderBy}` : ""} LIMIT ? OFFSET ?`;
  return (await sql.all(statement, [...values, limit, offset])).map((row) => decodeRow(from, row));
}

export async function selectOne<Row>(sql: Reader, from: Table<Row>, selection: Selection): Promise<Row | undefined> {
  return (await select(sql, from, { ...selection, limit: 1 }))[0];
}

export async function selectByKey<Row, Key extends keyof Row>(
  sql: Reader,
  from: Table<Row, Key>,
  key: Pick<Row, Key>,
): Promise<Row | undefined> {
  const [row] = await sql.all(from.selectSql, encodeKey(from, key));
  return row && decodeRow(from, row);
}
