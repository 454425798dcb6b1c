import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { collect } from "../../src/ledger/queries/query.js";
import { hashJson } from "../../src/protocol/hash.js";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { exportRecords } from "../../src/sdk/audit/export.js";
import { createReceipt } from "../../src/sdk/audit/receipt.js";
import { recordInteraction } from "../../src/sdk/audit/record.js";
import { listRecords } from "../../src/sdk/audit/records.js";
import { auditStats } from "../../src/sdk/audit/stats.js";
import { checkReceipt } from "../../src/sdk/audit/verify.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { getNodeInfo } from "../../src/sdk/node/info.js";
import { connect } from "../../src/platform/sqlite.js";
import { market, refusal } from "../support/market.js";
import { thrown } from "../support/thrown.js";

test("something that happened elsewhere is checked, recorded by its hash, and provable", async () => {
  const { caller, balance, user } = market();
  const schema = { type: "object", required: ["commit"], properties: { commit: { type: "string" } } };
  expect((await refusal(recordInteraction(caller, { name: "build", input: {}, schema }))).message).toMatch(
    /"commit" is required/,
  );
  user.write("schema.json", schema);
  const { recordId } = await user.json(
    "audit record build commit=1234567 --schema @schema.json --type sampling-request-sent --wallet caller",
  );
  expect(await listRecords(caller, { capability: "build" })).toMatchObject([
    {
      id: recordId,
      capabilityID: "build.external",
      interactionType: "SAMPLING_REQUEST_SENT",
      details: { reported: true, schemaHash: hashJson(schema) },
    },
  ]);
  const check = { key: (await getNodeInfo(caller)).verifierKey, input: { commit: "1234567" } };
  expect(checkReceipt(await createReceipt(caller, recordId), check).checked.input).toBe(true);
  await recordInteraction(caller, { name: "word-count", registered: true, input: { text: "a" } });
  expect(await balance()).toBe("999.498");
});

test("an export has every record, and its CSV keeps text as text", async () => {
  const { caller, user } = market();
  const errors = ["=1+1", " @SUM(A1)", "\t-2", "1.10", "TRUE", "Mar-1", "'quoted"];
  for (const error of [...errors, 'a;=1,"b"\né']) await recordInteraction(caller, { name: "-job", error });
  expect(await user.json("audit export --status failed --out r.csv")).toMatchObject({ format: "csv", records: 8 });
  const csv = readFileSync(`${user.folder}/r.csv`, "utf8");
  expect(csv).toMatch(/^\uFEFFid,timestamp,capabilityID,/);
  for (const text of [...errors, "-job.external"]) expect(csv).toContain(`,"'${text}",`);
  expect(csv).toContain(',"a;=1,""b""\né",');
  const lines = (await user.run("audit export")).stdout.trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toEqual(await listRecords(caller));
});

test("stats count calls and earnings, over more records than one answer holds", async () => {
  const { call, caller, user } = market();
  const { recordId } = await call("word-count", { text: "a" });
  await recordInteraction(caller, { name: "word-count", registered: true, input: { text: "a" }, error: "broke" });
  await recordInteraction(caller, { name: "build" });
  expect(await auditStats(caller)).toMatchObject({
    calls: 3,
    earned: "0.5",
    capabilities: [
      { capability: "word-count.resource", calls: 2, succeeded: 1, failed: 1, earned: "0.5" },
      { capability: "build.external", owner: undefined, earned: "0" },
    ],
  });
  const sqlite = connect(`${user.home}/networks/local/ledger.sqlite`, { timeout: 10_000 });
  sqlite.exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10500)
    INSERT INTO records (id, idx, capability, type, initiator, payer, status, price, time, record)
    SELECT printf('0x%064x', i), 1000 + i, capability, type, initiator, payer, status, price, time + 86400,
      json_set(record, '$.id', printf('0x%064x', i)) FROM n, records WHERE id = '${recordId}'`);
  sqlite.close();
  const { earned, periods } = await auditStats(caller, { owner: "author", status: "success", periodMs: 86_400_000 });
  expect([earned, periods.map(({ calls }) => calls)]).toEqual(["5250.5", [1, 10_500]]);
  const pieces = await collect(exportRecords(caller, { format: "csv", limit: 1200 }));
  expect(new Set(pieces.flatMap(({ text }) => text.trimEnd().split("\r\n"))).size).toBe(1201);
});

test("an agent's receipt proves its certificate, and no other will do", async () => {
  const { caller } = market();
  const key = (await getNodeInfo(caller)).verifierKey;
  const recordIds = [];
  for (const agent of ["other", "bot"]) {
    await issueCertificate(caller, { agent, allow: ["word-*"], budget: "5", expires: "1h" });
    recordIds.push(
      (await invoke({ ...caller, choices: { agent } }, { capability: "word-count", input: { text: "a" } })).recordId,
    );
  }
  const [other, receipt] = await Promise.all(recordIds.map((id) => createReceipt(caller, id)));
  expect(checkReceipt(receipt, { key }).certificate).toMatchObject({ agent: "bot", issuer: receipt.record.issuer });
  const withCertificate = (certificate) =>
    thrown(() => checkReceipt({ ...receipt, evidence: { ...receipt.evidence, certificate } }, { key })).message;
  expect(withCertificate(undefined)).toMatch(/shows no certificate/);
  expect(withCertificate(other.evidence.certificate)).toMatch(/between other parties/);
});
