import { expect, test } from "vitest";
import { capabilityQuery } from "../../src/ledger/queries/capabilities.js";
import { headQuery, supplyQuery } from "../../src/ledger/queries/log.js";
import { recordQuery } from "../../src/ledger/queries/records.js";
import { signIntent } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { concat, toHex, utf8 } from "../../src/protocol/bytes.js";
import { UPDATE } from "../../src/protocol/descriptor.js";
import { hashJson } from "../../src/protocol/hash.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { encodeFields } from "../../src/protocol/protobuf.js";
import { signTransaction } from "../../src/protocol/transaction.js";
import { deriveUriId } from "../../src/protocol/uri.js";
import { alice, bob, callIntent, carol, openChain, toolIntent } from "../support/chain.js";

const FEE = 1000n;
const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
const pay = { type: "transfer", to: alice.address, value: NRN };

function withHighS({ body, authInfo, signature }) {
  const s = ORDER - BigInt(`0x${toHex(signature.subarray(32))}`);
  return { raw: encodeFields(body, authInfo, concat(signature.subarray(0, 32), Buffer.from(s.toString(16), "hex"))) };
}

function charging(chain, fee) {
  const tx = chain.sign(bob, pay);
  return signTransaction(bob, { ...tx, fee: { ...tx.fee, ...fee } }, chain.ledger.genesis.chainId);
}

const REFUSALS = {
  "a replay": ["duplicate_transaction", (chain) => chain.registration],
  "another chain's transaction": [
    "bad_signature",
    (chain) => signIntent({ ...chain.ledger.genesis, chainId: "other" }, { ...chain, signer: bob }, pay, 0),
  ],
  "a high-S signature": ["bad_signature", (chain) => withHighS(chain.sign(bob, pay))],
  "a sender who is not the signer": ["wrong_signer", (chain) => chain.sign({ ...carol, address: bob.address }, pay)],
  "an overdraft": ["insufficient_funds", (chain) => chain.sign(bob, { ...pay, value: 11n * NRN })],
  "a transfer that leaves nothing for its fee": [
    "insufficient_funds",
    (chain) => chain.sign(bob, { ...pay, value: 10n * NRN }),
  ],
  "a sequence from the future": ["wrong_sequence", (chain) => chain.sign(bob, pay, 1)],
  "a low fee": ["fee_too_low", (chain) => chain.sign(bob, { ...pay, fee: FEE - 1n })],
  "a fee in another coin": ["malformed_transaction", (chain) => charging(chain, { denom: "uatom" })],
  "a fee charged to someone else": ["not_delegated", (chain) => charging(chain, { payer: alice.address })],
  "an address with a typo": [
    "bad_address",
    (chain) => chain.sign(bob, { ...pay, to: `${alice.address.slice(0, -1)}x` }),
  ],
  "a transfer of nothing": ["bad_amount", (chain) => chain.sign(bob, { ...pay, value: 0n })],
  "an unknown type": ["malformed_transaction", (chain) => chain.sign(bob, { type: "constructor" })],
  "a faucet grant by anyone but the operator": [
    "not_operator",
    (chain) => chain.sign(bob, { ...pay, type: "faucet_txn" }),
  ],
  "a lower price": ["wrong_price", (chain) => chain.sign(bob, callIntent({ gasFeeNRN: NRN - 1n }))],
  "a higher price": ["wrong_price", (chain) => chain.sign(bob, callIntent({ gasFeeNRN: NRN + 1n }))],
  "a call in another's name": [
    "malformed_transaction",
    (chain) => chain.sign(bob, callIntent({ initiator: alice.address })),
  ],
  "a call that poses as a registration": [
    "malformed_transaction",
    (chain) => chain.sign(bob, callIntent({ interactionType: "CAPABILITY_REGISTRATION" })),
  ],
  "a call of an unknown version": [
    "version_not_found",
    (chain) => chain.sign(bob, callIntent({ capabilityVersion: "9" })),
  ],
  "a payload that is not JSON": [
    "malformed_transaction",
    (chain) => chain.sign(bob, { ...callIntent(), payload: utf8("{") }),
  ],
  "a payload nested too deep": [
    "malformed_transaction",
    (chain) => chain.sign(bob, { ...callIntent(), payload: utf8(`${"[".repeat(50_000)}${"]".repeat(50_000)}`) }),
  ],
  "a taken id": ["capability_exists", (chain) => chain.sign(bob, toolIntent(bob))],
  "a registration for another owner": [
    "not_owner",
    (chain) => chain.sign(bob, toolIntent(alice, { id: "other.tool" })),
  ],
  "a name with control characters": [
    "malformed_transaction",
    (chain) => chain.sign(bob, toolIntent(bob, { id: "x.tool", name: "a\u001B[2J" })),
  ],
  "an update by a stranger": ["not_owner", (chain) => chain.sign(bob, toolIntent(bob, { version: "2.0.0" }, UPDATE))],
  "a change to a published version": [
    "version_exists",
    (chain) => chain.sign(alice, toolIntent(alice, { gasFeeNRN: 0n }, UPDATE), 1),
  ],
};

test.for(Object.entries(REFUSALS))("%s is refused, and nothing changes", async ([, [code, build]]) => {
  const chain = await openChain();
  const registration = chain.sign(alice, toolIntent(alice));
  await chain.ledger.submit(registration.raw);
  const before = chain.dump();
  await expect(chain.ledger.submit(build({ ...chain, registration }).raw)).rejects.toMatchObject({ code });
  expect(chain.dump()).toEqual(before);
});

test("a call escrows its price, and its completion pays the owner once", async () => {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice));
  const { txHash: id } = await chain.send(bob, callIntent());
  expect([await chain.balance(bob), (await chain.ledger.read(supplyQuery, {})).escrow]).toEqual([9n * NRN - FEE, NRN]);
  await expect(chain.complete(alice, id)).rejects.toMatchObject({ code: "not_initiator" });

  await chain.complete(bob, id);
  await expect(chain.complete(bob, id, "failed")).rejects.toMatchObject({ code: "record_closed" });
  expect([await chain.balance(alice), await chain.balance(bob)]).toEqual([11n * NRN - FEE, 9n * NRN - FEE]);
  expect(await chain.balance({ address: chain.ledger.genesis.operator })).toBe(2n * FEE);
  expect(await chain.ledger.read(recordQuery, { id })).toMatchObject({
    status: "success",
    outputHash: hashJson("out"),
    gasFeeNRN: NRN,
  });
});

test("past its deadline, anyone can close a call as failed, but not as a success", async () => {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice));
  const { txHash: id } = await chain.send(bob, callIntent({ timeToComplete: 60 }));
  chain.clock.ms += 60_000;
  await expect(chain.complete(carol, id, "failed")).rejects.toMatchObject({ code: "not_initiator" });
  chain.clock.ms += 1000;
  await expect(chain.complete(alice, id, "success")).rejects.toMatchObject({ code: "not_initiator" });
  await chain.complete(carol, id, "failed");
  expect(await chain.balance(bob)).toBe(10n * NRN - FEE);
});

test("the original's clients' registration and one-step record are accepted", async () => {
  const chain = await openChain();
  const descriptor = {
    id: "",
    name: "echo",
    capabilityType: "TOOL",
    owner: alice.address,
    version: "1",
    gasFeeNRN: 7,
    customMetadata: null,
    extra: 1,
  };
  await chain.send(alice, {
    type: "register_capability_txn",
    payload: encodePayload({ capabilityID: "echo.tool", descriptor }),
  });
  const { txHash: id } = await chain.send(
    bob,
    callIntent({ id: "mine", status: "success", gasFeeNRN: 7, inputHash: "AB".repeat(32), error: "" }),
  );
  expect(await chain.ledger.read(recordQuery, { id })).toMatchObject({
    id,
    status: "success",
    inputHash: `sha256:${"ab".repeat(32)}`,
  });
  expect(await chain.ledger.read(capabilityQuery, { id: "echo.tool" })).toMatchObject({
    uses: 1,
    descriptor: { extra: 1 },
  });
  expect(await chain.balance(alice)).toBe(10n * NRN - FEE + 7n);
});

test("the highest version is the default, and each version keeps its price", async () => {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice));
  await chain.send(alice, toolIntent(alice, { version: "2.0.0", gasFeeNRN: 2n * NRN }, UPDATE));
  await chain.send(alice, toolIntent(alice, { version: "1.0.1" }, UPDATE));
  expect((await chain.ledger.read(capabilityQuery, { id: "echo.tool" })).latestVersion).toBe("2.0.0");
  await expect(chain.send(bob, callIntent())).rejects.toMatchObject({ code: "wrong_price" });
  await chain.send(bob, callIntent({ capabilityVersion: "1.0.0" }));
  expect(await chain.balance(bob)).toBe(9n * NRN - FEE);
});

test("an id cannot take over another's URI", async () => {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice, { id: "a_b.tool" }));
  await expect(chain.send(bob, toolIntent(bob, { id: `${deriveUriId("a_b")}.tool` }))).rejects.toMatchObject({
    code: "capability_exists",
  });
});

test("transactions that arrive together share a block, and a refused one spoils none of the others", async () => {
  const chain = await openChain();
  const first = chain.sign(bob, pay, 0);
  const batch = [first, first, chain.sign(bob, { ...pay, value: 99n * NRN }, 1), chain.sign(bob, pay, 1)];
  const results = await Promise.allSettled(batch.map((tx) => chain.ledger.submit(tx.raw)));
  expect(results.map((result) => result.value?.height ?? result.reason.code)).toEqual([
    3,
    "duplicate_transaction",
    "insufficient_funds",
    3,
  ]);
  expect(await chain.ledger.verify()).toMatchObject({ height: 3, entries: 5 });
});

test("block time does not follow a clock that steps back", async () => {
  const chain = await openChain();
  const { time } = await chain.ledger.read(headQuery, {});
  chain.clock.ms -= 3_600_000;
  await chain.send(bob, pay);
  expect((await chain.ledger.read(headQuery, {})).time).toBe(time);
});
