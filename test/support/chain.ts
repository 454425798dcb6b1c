import { join } from "node:path";
import { onTestFinished } from "vitest";
import { LEDGER_FILE, openLocalLedger } from "../../src/ledger/local.js";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { send, signIntent } from "../../src/ledger/send.js";
import { TABLES } from "../../src/ledger/store/schema.js";
import { connect } from "../../src/platform/sqlite.js";
import { NRN } from "../../src/protocol/amount.js";
import { encodeDescriptorPayload, REGISTER } from "../../src/protocol/descriptor.js";
import { hashJson, sha256 } from "../../src/protocol/hash.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { COMPLETE, INVOKE } from "../../src/protocol/record.js";
import { createSigner } from "../../src/protocol/signature.js";
import { scratchFolder } from "./home.js";

export const [alice, bob, carol] = ["alice", "bob", "carol"].map((name) => createSigner(sha256(name)));

/** A clock that moves only when told to, and randomness that repeats. */
export function fixedWorld(seed = "seed") {
  let counter = 0;
  const clock = { ms: 1_800_000_000_000 };
  return { clock, now: () => clock.ms, random: (length) => sha256(`${seed}${counter++}`).subarray(0, length) };
}

export function toolIntent(owner, fields = {}, type = REGISTER) {
  const descriptor = {
    id: "echo.tool",
    capabilityType: "TOOL",
    name: "echo",
    owner: owner.address,
    version: "1.0.0",
    description: "",
    gasFeeNRN: NRN,
  };
  return { type, payload: encodeDescriptorPayload({ ...descriptor, ...fields }) };
}

export function callIntent(fields = {}) {
  const record = {
    capabilityID: "echo.tool",
    interactionType: "TOOL_INVOCATION",
    status: "pending",
    inputHash: hashJson("in"),
    gasFeeNRN: NRN,
  };
  return { type: INVOKE, payload: encodePayload({ contextRecord: { ...record, ...fields } }) };
}

export function completionIntent(recordId, status = "success") {
  const outcome = status === "success" ? { outputHash: hashJson("out") } : { error: "broke" };
  return { type: COMPLETE, fee: 0n, payload: encodePayload({ recordId, status, ...outcome }) };
}

/** A real SQLite ledger on which alice and bob have 10 NRN each. The same seed always gives the same chain. */
export async function openChain(seed?: string) {
  const world = fixedWorld(seed);
  const folder = join(scratchFolder(), "chain");
  const ledger = await openLocalLedger(world, folder);
  const sqlite = connect(join(folder, LEDGER_FILE), { timeout: 10_000 });
  onTestFinished(async () => {
    sqlite.close();
    await ledger.close();
  });
  for (const { address } of [alice, bob]) await ledger.faucet(address, 10n * NRN);

  const sign = (signer, intent, sequence = 0) => signIntent(ledger.genesis, { ...world, signer }, intent, sequence);
  return {
    ...world,
    folder,
    ledger,
    sqlite,
    sign,
    send: (signer, intent) => send(ledger, { ...world, signer }, intent),
    complete: (signer, recordId, status?) => ledger.submit(sign(signer, completionIntent(recordId, status)).raw),
    balance: async ({ address }) => (await ledger.read(accountQuery, { address })).balance,
    /** Every row of every table. */
    dump: () => TABLES.map(({ name, key }) => sqlite.prepare(`SELECT * FROM ${name} ORDER BY ${key.join(", ")}`).all()),
  };
}
