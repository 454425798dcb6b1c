import type { Sql, SqlValue } from "./database.js";
import type { AnyTable } from "./table.js";

/** Rows in one statement. There are few sizes, because each is prepared once and kept. */
const SIZES = [64, 8, 1];

const statements = new Map<string, string>();

function statementFor(table: AnyTable, rows: number): string {
  const name = `${table.name} ${rows}`;
  const text =
    statements.get(name) ?? table.upsertSql.replace(/\(\?[?, ]*\)/, (marks) => Array(rows).fill(marks).join(", "));
  statements.set(name, text);
  return text;
}

/** Inserts or replaces encoded rows, whose keys must differ, in few statements: each is a round trip to PostgreSQL. */
export async function upsertRows(sql: Sql, table: AnyTable, rows: readonly SqlValue[][]): Promise<void> {
  let done = 0;
  for (const size of SIZES) {
    for (; rows.length - done >= size; done += size) {
      await sql.run(statementFor(table, size), ([] as SqlValue[]).concat(...rows.slice(done, done + size)));
    }
  }
}
