// What every operation may assume of a `Ledger`, wherever it runs.
import { describe, expect, test } from "vitest";
import { accountQuery, historyQuery } from "../../src/ledger/queries/accounts.js";
import { capabilitiesQuery, capabilityQuery, matchesQuery } from "../../src/ledger/queries/capabilities.js";
import { blocksQuery, entryQuery, headQuery, inclusionQuery, supplyQuery } from "../../src/ledger/queries/log.js";
import { recordQuery, recordsQuery } from "../../src/ledger/queries/records.js";
import { send, signIntent } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { parseVerifierKey, verifyCheckpoint } from "../../src/protocol/checkpoint.js";
import { UPDATE } from "../../src/protocol/descriptor.js";
import { hashEntry } from "../../src/protocol/entry.js";
import { checkInclusion } from "../../src/protocol/merkle.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { alice, bob, callIntent, carol, completionIntent, openChain, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { servedChain } from "../support/served-chain.js";

const LEDGERS = {
  embedded: openChain,
  async remote() {
    const chain = await servedChain();
    return { ...chain, ledger: await ledgerOf(contextFor(emptyHome(), { choices: { node: chain.url } })) };
  },
};

const pay = (value = NRN) => ({ type: "transfer", to: carol.address, value });

describe.each(Object.keys(LEDGERS))("the %s ledger", (kind) => {
  async function open() {
    const { ledger, now, random } = await LEDGERS[kind]();
    return {
      ledger,
      send: (signer, intent) => send(ledger, { now, random, signer }, intent),
      sign: (signer, intent, sequence = 0) => signIntent(ledger.genesis, { now, random, signer }, intent, sequence).raw,
      balance: async ({ address }) => (await ledger.read(accountQuery, { address })).balance,
    };
  }

  test("says where a transaction is logged, and reads its own writes", async () => {
    const { ledger, send, balance } = await open();
    expect(await ledger.faucet(carol.address, 5n)).toMatchObject({ index: 3, height: 3 });
    const accepted = await send(alice, pay());
    expect(accepted).toEqual({ txHash: expect.stringMatching(/^0x/), index: 4, height: 4 });
    expect([await balance(alice), await balance(carol)]).toEqual([8_999_000n, 1_000_005n]);
    expect(await ledger.read(historyQuery, { address: alice.address, limit: 1 })).toMatchObject([{ delta: -NRN }]);

    const head = await ledger.read(headQuery, {});
    const entry = await ledger.read(entryQuery, { hash: accepted.txHash });
    const proof = await ledger.read(inclusionQuery, { index: 4, size: head.size });
    const signed = verifyCheckpoint(head.checkpoint, parseVerifierKey(ledger.genesis.verifierKey));
    expect(checkInclusion({ index: 4, hash: hashEntry(entry) }, proof, signed)).toBe(true);
    expect(await ledger.read(blocksQuery, { from: 4, limit: 9 })).toEqual([{ ...head, entries: [entry] }]);
  });

  test("refuses with the same kinds and codes, and changes nothing", async () => {
    const { ledger, sign } = await open();
    const first = sign(alice, pay());
    await ledger.submit(first);
    const before = await ledger.read(headQuery, {});
    const forged = Uint8Array.from(sign(bob, pay()));
    forged[forged.length - 40] ^= 1;
    const refusals = [
      [first, { kind: "invalid", code: "duplicate_transaction" }],
      [sign(alice, pay(), 7), { kind: "invalid", code: "wrong_sequence", details: { expected: 1 } }],
      [sign(bob, pay(99n * NRN)), { kind: "denied", code: "insufficient_funds" }],
      [sign(bob, callIntent()), { kind: "not_found", code: "capability_not_found" }],
      [sign(bob, completionIntent(`0x${"0".repeat(64)}`)), { kind: "not_found", code: "record_not_found" }],
      [forged, { kind: "unverified", code: "bad_signature" }],
      [Uint8Array.of(1, 2, 3), { kind: "invalid", code: "malformed_transaction" }],
    ] as const;
    for (const [raw, error] of refusals) await expect(ledger.submit(raw)).rejects.toMatchObject(error);
    await expect(ledger.read(inclusionQuery, { index: 0, size: 99 })).rejects.toMatchObject({
      code: "bad_proof_range",
    });
    expect(await ledger.read(headQuery, {})).toEqual(before);
  });

  test("publishes versions, holds a price in escrow and pays it", async () => {
    const { ledger, send, sign, balance } = await open();
    await send(alice, toolIntent(alice, { customMetadata: { 名: [1.5, null] } }));
    await send(alice, toolIntent(alice, { version: "2.0.0" }, UPDATE));
    expect(await ledger.read(capabilityQuery, { id: "echo.tool", version: "1.0.0" })).toMatchObject({
      descriptor: { gasFeeNRN: NRN, customMetadata: { 名: [1.5, null] } },
      latestVersion: "2.0.0",
    });
    expect(await ledger.read(capabilityQuery, { id: "none.tool" })).toBeNull();
    expect(await ledger.read(matchesQuery, { reference: "Echo" })).toEqual(["echo.tool"]);

    const { txHash: id } = await send(bob, callIntent());
    expect(await ledger.read(supplyQuery, {})).toMatchObject({ escrow: NRN });
    await ledger.submit(sign(bob, completionIntent(id)));
    await expect(ledger.submit(sign(bob, completionIntent(id)))).rejects.toMatchObject({ code: "record_closed" });
    const record = await ledger.read(recordQuery, { id });
    expect(record).toMatchObject({ status: "success", gasFeeNRN: NRN });
    expect(await ledger.read(recordsQuery, { initiator: bob.address, limit: 9 })).toEqual([record]);
    expect(await ledger.read(capabilitiesQuery, { limit: 9 })).toMatchObject([{ uses: 1 }]);
    expect(await balance(alice)).toBe(10_998_000n);
  });

  test("takes writes at once, and verifies its log", async () => {
    const { ledger, send, balance } = await open();
    const all = await Promise.all([alice, bob, alice, bob, alice, bob].map((signer) => send(signer, pay())));
    expect(all.map(({ index }) => index).toSorted()).toEqual([3, 4, 5, 6, 7, 8]);
    expect(await balance(carol)).toBe(6n * NRN);
    const { height, checkpoint } = await ledger.read(headQuery, {});
    expect(await ledger.verify()).toEqual({ height, entries: 9, root: checkpoint.split("\n")[2] });
    await expect(ledger.verify({ verifierKey: "another" })).rejects.toMatchObject({ kind: "unverified" });
  });
});
