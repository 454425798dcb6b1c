// Times searches, audit pages and a new call at two sizes of ledger. The rows are written straight into the tables,
// because signing a million records takes too long. docs/capabilities.md has the command and the figures.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LEDGER_FILE, openLocalLedger } from "../src/ledger/local.js";
import { capabilitiesQuery } from "../src/ledger/queries/capabilities.js";
import { recordsQuery } from "../src/ledger/queries/records.js";
import { searchQuery } from "../src/ledger/queries/search.js";
import { usageQuery } from "../src/ledger/queries/usage.js";
import { send } from "../src/ledger/send.js";
import { connect } from "../src/platform/sqlite.js";
import { encodeDescriptorPayload, REGISTER } from "../src/protocol/descriptor.js";
import { hashJson, sha256 } from "../src/protocol/hash.js";
import { encodePayload } from "../src/protocol/payload.js";
import { INVOKE } from "../src/protocol/record.js";
import { createSigner } from "../src/protocol/signature.js";

const world = { now: Date.now, random: randomBytes };
const [signer, other] = ["signer", "other"].map((seed) => createSigner(sha256(seed)));
const owner = signer.address;

/** Word n of a description is in one capability in 2, 3, 10, 50 and 1000. Half of all records are of `c1`. */
function fill(path: string, capabilities: number) {
  const upTo = (last: number) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;
  const sqlite = connect(path, { timeout: 1000 });
  sqlite.exec(`PRAGMA cache_size = -400000; BEGIN;
    ${upTo(capabilities)} INSERT INTO capabilities SELECT 'c' || i, 'c' || i, 'c' || i, 'TOOL', NULL, '${owner}', '1',
      i * 7 % 101, i * 13 % 1009, 100 + i FROM n;
    ${upTo(capabilities)} INSERT INTO versions SELECT 'c' || i, '1', descriptor, idx FROM n, versions WHERE capability = 'seed';
    ${upTo(capabilities)} INSERT INTO terms SELECT 'c' || i, column1 || iif(column2, (i % column2) || 'x', '') FROM n,
      (VALUES ('w:half', 2), ('w:third', 3), ('w:tenth', 10), ('w:some', 50), ('w:rare', 1000), ('n:rare', 1000),
        ('f:field', 7), ('t:TOOL', 0), ('o:${owner}', 0));
    ${upTo(10 * capabilities)} INSERT INTO records (id, idx, capability, type, initiator, payer, status, price, time, record)
      SELECT printf('0x%064x', i), 1000 + i, 'c' || iif(i % 2, 1, i % ${capabilities}), iif(i % 9973, 'TOOL_INVOCATION', 'PROMPT_USAGE'),
        iif(i % 9967, initiator, '${other.address}'), payer, iif(i % 9949, 'success', 'failed'), 1, time + i, record FROM n, records WHERE idx < 100;
    COMMIT; PRAGMA wal_checkpoint(TRUNCATE)`);
  sqlite.close();
}

async function measure(capabilities: number) {
  const folder = mkdtempSync(join(tmpdir(), "knirv-bench-"));
  const ledger = await openLocalLedger(world, join(folder, "chain"));
  try {
    const submit = (type: string, payload: Uint8Array) => send(ledger, { ...world, signer }, { type, payload });
    await ledger.faucet(owner, 1_000_000n);
    const seed = { id: "seed", name: "seed", owner, version: "1", description: "", gasFeeNRN: 0n };
    await submit(REGISTER, encodeDescriptorPayload({ ...seed, capabilityType: "TOOL" }));
    fill(join(folder, "chain", LEDGER_FILE), capabilities);

    const search = (params: object) => () => ledger.read(searchQuery, { sort: "relevance", limit: 20, ...params });
    const page = (params: object) => () => ledger.read(recordsQuery, { limit: 50, ...params });
    const contextRecord = {
      capabilityID: "seed",
      interactionType: "TOOL_INVOCATION",
      status: "success",
      inputHash: hashJson(1),
    };
    const cases = {
      "search: a rare word": search({ text: "rare7x" }),
      "search: a common word": search({ text: "half1x" }),
      "search: three words": search({ text: "half1x third1x tenth1x" }),
      "search: filters, by price": search({ text: "some1x", fields: ["field1x"], owner, maxPrice: 50n, sort: "price" }),
      "search: common words that never meet": search({ text: "half0x tenth1x" }),
      "list: a type that nothing has": () => ledger.read(capabilitiesQuery, { type: "PROMPT", limit: 20 }),
      "audit: newest": page({}),
      "audit: a busy capability": page({ capability: "c1" }),
      "audit: a quiet one, successes": page({ capability: "c2", status: "success", type: "TOOL_INVOCATION" }),
      "audit: a busy one, failures": page({ capability: "c1", status: "failed" }),
      "audit: a busy one, a rare type": page({ capability: "c1", type: "PROMPT_USAGE" }),
      "audit: a busy one, a rare initiator": page({ capability: "c1", initiator: other.address }),
      "audit: a busy initiator, a quiet one": page({ capability: "c2", initiator: owner }),
      "audit: a rare initiator, successes": page({ initiator: other.address, status: "success" }),
      "stats: 10,000 records": () => ledger.read(usageQuery, {}),
      "a new record": () => submit(INVOKE, encodePayload({ contextRecord })),
    };
    const medians: Record<string, number> = {};
    for (const [name, work] of Object.entries(cases)) {
      const times: number[] = [];
      for (let run = 0; run < 7; run++) {
        const start = performance.now();
        await work();
        times.push(performance.now() - start);
      }
      medians[name] = Number(times.toSorted((a, b) => a - b)[3].toFixed(1));
    }
    return medians;
  } finally {
    await ledger.close();
    rmSync(folder, { recursive: true });
  }
}

const [small, large] = [await measure(1000), await measure(100_000)];
console.log("Median milliseconds, by the number of capabilities. There are ten records for each.");
console.table(
  Object.fromEntries(Object.keys(small).map((name) => [name, { "1,000": small[name], "100,000": large[name] }])),
);
