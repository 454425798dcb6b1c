import type { Sql, SqlValue } from "./database.js";

/** Rows in one statement. There are few sizes, because each is prepared once and kept. */
const SIZES = [64, 8, 1];

const statements = new Map<string, string[]>();

/**
 * Runs a table's `insertSql` or `upsertSql` on encoded rows, whose keys must differ. It takes few statements, because
 * each is a round trip to PostgreSQL.
 */
export async function writeRows(sql: Sql, forOne: string, rows: readonly SqlValue[][]): Promise<void> {
  const sized =
    statements.get(forOne) ??
    SIZES.map((size) => forOne.replace(/\(\?[?, ]*\)/, (marks) => Array(size).fill(marks).join(", ")));
  statements.set(forOne, sized);
  let done = 0;
  for (const [place, size] of SIZES.entries()) {
    for (; rows.length - done >= size; done += size) {
      await sql.run(sized[place] ?? forOne, ([] as SqlValue[]).concat(...rows.slice(done, done + size)));
    }
  }
}
