import { unverified } from "../../platform/errors.js";
import { compareTable, scanTable } from "./compare.js";
import type { Reader, Sql, SqlValue } from "./database.js";
import { createSchema } from "./migrations.js";
import { TABLES } from "./schema.js";
import { writeRows } from "./write-rows.js";

const ROWS_AT_ONCE = 512;

/** Copies a ledger into an empty database of either engine, and reads the copy back to compare it. */
export async function copyLedger(from: Reader, to: Sql, onProgress: (rows: number) => Promise<void>): Promise<void> {
  await createSchema(to);
  let copied = 0;
  for (const table of TABLES) {
    const rows: SqlValue[][] = [];
    for await (const row of scanTable(from, table)) {
      if (rows.push(Object.keys(table.columns).map((column) => row[column] ?? null)) < ROWS_AT_ONCE) continue;
      await writeRows(to, table.insertSql, rows.splice(0));
      await onProgress((copied += ROWS_AT_ONCE));
    }
    await writeRows(to, table.insertSql, rows);
    const difference = await compareTable(table, { stored: to, replayed: from });
    if (!difference) continue;
    const hint = "Nothing was kept. A PostgreSQL database must have the encoding UTF8.";
    throw unverified("copy_differs", `The copy differs from the ledger at ${difference.where}.`, hint);
  }
}
