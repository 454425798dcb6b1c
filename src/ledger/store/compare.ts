import { equalBytes, toHex } from "../../protocol/bytes.js";
import type { Reader, SqlRow, SqlValue } from "./database.js";
import type { AnyTable } from "./table.js";

const PAGE = 500;

/** Every row of a table in key order, a page in memory at a time. */
export async function* scanTable(sql: Reader, { name, key }: AnyTable): AsyncGenerator<SqlRow> {
  const columns = key.join(", ");
  const after = ` WHERE (${columns}) > (${key.map(() => "?").join(", ")})`;
  let last: SqlRow | undefined;
  do {
    const values = key.flatMap((column) => (last ? [last[column] ?? null] : []));
    const rows = await sql.all(`SELECT * FROM ${name}${last ? after : ""} ORDER BY ${columns} LIMIT ${PAGE}`, values);
    yield* rows;
    last = rows[PAGE - 1];
  } while (last);
}

function show(value: SqlValue | undefined): string {
  const text = value instanceof Uint8Array ? toHex(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

function same(first: SqlValue | undefined, second: SqlValue | undefined): boolean {
  return first instanceof Uint8Array && second instanceof Uint8Array ? equalBytes(first, second) : first === second;
}

export interface Difference {
  where: string;
  problem: string;
}

/** The first row in which `stored` departs from `replayed`. Both must sort text by its bytes. */
export async function compareTable(
  table: AnyTable,
  sides: { stored: Reader; replayed: Reader },
): Promise<Difference | undefined> {
  const keyOf = (row: SqlRow): SqlValue[] => table.key.map((column) => row[column] ?? null);
  const nameOf = (row: SqlRow): string => `${table.name} row ${keyOf(row).map(show).join(" ")}`;
  const extra = (row: SqlRow): Difference => ({ where: nameOf(row), problem: "nothing in the log produces it" });

  const storedRows = scanTable(sides.stored, table);
  const nextStored = async (): Promise<SqlRow | undefined> => (await storedRows.next()).value as SqlRow | undefined;
  for await (const expected of scanTable(sides.replayed, table)) {
    const actual = await nextStored();
    if (!actual || !table.key.every((column) => same(actual[column], expected[column]))) {
      const isExtra = actual && (await sides.replayed.all(table.selectSql, keyOf(actual))).length === 0;
      return isExtra ? extra(actual) : { where: nameOf(expected), problem: "it is missing" };
    }
    const column = Object.keys(table.columns).find((name) => !same(actual[name], expected[name]));
    if (column === undefined) continue;
    const [found, wanted] = [show(actual[column]), show(expected[column])];
    const problem = found === wanted ? "is not what the log gives" : `is ${found}, but the log gives ${wanted}`;
    return { where: nameOf(actual), problem: `its ${column} ${problem}` };
  }
  const surplus = await nextStored();
  return surplus && extra(surplus);
}
