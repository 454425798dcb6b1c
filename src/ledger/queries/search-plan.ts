import type { Reader, SqlValue } from "../store/database.js";
import { type Condition, whereClause } from "../store/select.js";
import { decodeRow, type RowOf } from "../store/table.js";
import { capabilities } from "../store/tables.js";

export type Row = RowOf<typeof capabilities>;

/** One requirement of a search, in the two forms that a plan can use. Both take `values`. */
export interface Criterion {
  /** Selects the ids that meet it, from an index. */
  source: string;
  /** Whether the row `c` meets it. It offers the engine no index of `capabilities`, so the plan stays ours. */
  test: string;
  values: SqlValue[];
}

/** The columns of an index of `capabilities`, which together tell any two rows apart. */
export interface Order {
  columns: readonly ("uses" | "price" | "idx" | "id")[];
  descending: boolean;
}

export interface Search {
  criteria: readonly Criterion[];
  /** Further tests of the row `c`. */
  tests: readonly Condition[];
  order: Order;
  /** Bounds on the order's first column, which shorten a walk. */
  bounds: readonly Condition[];
  /** The row at which the page before ended. */
  after: Partial<Row> | undefined;
  limit: number;
}

/** Above every character that a word can have. */
const LAST_CHARACTER = "\uFFFD";
const FIRST_BUDGET = 256;

export function hasTerm(term: string, match: "exact" | "prefix"): Criterion {
  const range = match === "exact" ? "term = ?" : "term >= ? AND term < ?";
  return {
    source: `SELECT capability FROM terms WHERE ${range}`,
    // An engine may turn EXISTS into a join and reorder it. A scalar subquery stays one look-up for each row.
    test: `(SELECT 1 FROM terms WHERE capability = c.id AND ${range} LIMIT 1) IS NOT NULL`,
    values: match === "exact" ? [term] : [term, term + LAST_CHARACTER],
  };
}

export function inRange(column: "price" | "uses", least = 0, most = Number.MAX_SAFE_INTEGER): Criterion {
  const source = `SELECT id FROM capabilities WHERE ${column} BETWEEN ? AND ?`;
  return { source, test: `c.${column} + 0 BETWEEN ? AND ?`, values: [least, most] };
}

async function rarestWithin(sql: Reader, criteria: readonly Criterion[], most: number): Promise<Criterion | undefined> {
  let rarest: Criterion | undefined;
  for (const criterion of criteria) {
    const count = `SELECT COUNT(*) AS size FROM (${criterion.source} LIMIT ?) AS found`;
    const size = Number((await sql.all(count, [...criterion.values, most]))[0]?.size);
    if (size < most) [rarest, most] = [criterion, size];
  }
  return rarest;
}

/**
 * A rare criterion is best read whole and sorted; common ones are best tested along the order's index until the page
 * is full. Which holds is not known in advance, so both get a budget of rows, which grows until one of them fits it.
 * The work is then a small multiple of the better plan's, whatever the size of the registry.
 */
export async function runSearch(sql: Reader, { criteria, tests, order, bounds, after, limit }: Search): Promise<Row[]> {
  const { columns, descending } = order;
  const orderBy = `ORDER BY ${columns.map((column) => (descending ? `${column} DESC` : column)).join(", ")}`;
  const cursor: Condition = [
    `(${columns.join(", ")}) ${descending ? "<" : ">"} (${columns.map(() => "?").join(", ")})`,
    ...columns.map((column) => (column === "price" && after ? Number(after.price) : (after?.[column] as SqlValue))),
  ];
  const checks = whereClause([cursor, ...criteria.map(({ test, values }): Condition => [test, ...values]), ...tests]);
  const walk = whereClause([cursor, ...bounds]);

  async function pageOf(candidates: string, values: readonly SqlValue[]): Promise<Row[]> {
    const statement = `SELECT * FROM (${candidates}) AS c${checks.clause} ${orderBy} LIMIT ?`;
    return (await sql.all(statement, [...values, ...checks.values, limit])).map((row) => decodeRow(capabilities, row));
  }

  for (let budget = Math.max(FIRST_BUDGET, limit); ; budget *= 4) {
    const rarest = await rarestWithin(sql, criteria, budget);
    if (rarest)
      return pageOf(`SELECT * FROM capabilities WHERE id IN (${rarest.source}) LIMIT ?`, [...rarest.values, budget]);
    const page = await pageOf(`SELECT * FROM capabilities${walk.clause} ${orderBy} LIMIT ?`, [...walk.values, budget]);
    if (page.length === limit || criteria.length === 0) return page;
  }
}
