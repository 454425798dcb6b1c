import { expect, test } from "vitest";
import { recordConditions } from "../../src/ledger/queries/records.js";
import { whereClause } from "../../src/ledger/store/select.js";
import { CORE_SQL } from "../../src/ledger/store/tables.js";
import { connect } from "../../src/platform/sqlite.js";

test.for([
  [{ capability: "quiet", status: "success" }, "records_by_capability"],
  [{ capability: "busy", status: "failed" }, "records_by_status"],
])("a page of %j walks %s", async ([filter, index]) => {
  const db = connect("", { timeout: 0 });
  db.exec(CORE_SQL);
  db.exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)
    INSERT INTO records (id, idx, capability, type, initiator, payer, status, price, time, record)
    SELECT i, i, iif(i = 7, 'quiet', 'busy'), '', '', '', iif(i = 9, 'failed', 'success'), 0, 0, '' FROM n`);
  const sql = { all: async (text, values) => db.prepare(text).all(...values) };
  const { clause, values } = whereClause(await recordConditions(sql, filter));
  const [step] = await sql.all(`EXPLAIN QUERY PLAN SELECT * FROM records${clause} ORDER BY idx DESC`, values);
  expect(step.detail).toContain(index);
});
