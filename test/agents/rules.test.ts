import fc from "fast-check";
import { expect, test } from "vitest";
import { certificateQuery } from "../../src/ledger/queries/delegation.js";
import { recordQuery } from "../../src/ledger/queries/records.js";
import { send } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { CERTIFICATE_FORMAT, ISSUE, permits, REVOKE } from "../../src/protocol/certificate.js";
import { matchesCapability, matchesGlob } from "../../src/protocol/glob.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { CLAIM } from "../../src/protocol/record.js";
import { alice, bob, callIntent, carol, openChain, toolIntent } from "../support/chain.js";

const FEE = 1000n;

/** Alice sells `echo.tool` at 1 NRN, and carol is bob's agent. */
async function withAgent(terms = {}) {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice));
  const base = {
    format: CERTIFICATE_FORMAT,
    agent: carol.address,
    name: "bot",
    allow: ["ech*"],
    permissions: [],
    budget: 5n * NRN,
  };
  const issue = (more) =>
    chain.send(bob, {
      type: ISSUE,
      payload: encodePayload({ ...base, expiresAt: chain.now() / 1000 + 3600, ...more }),
    });
  const { txHash: id } = await issue(terms);
  const act = (intent, issuer = bob.address) => send(chain.ledger, { ...chain, signer: carol, issuer }, intent);
  const revoke = (signer = bob) =>
    chain.send(signer, { type: REVOKE, fee: 0n, payload: encodePayload({ certificate: id }) });
  const spent = async () => (await chain.ledger.read(certificateQuery, { id })).spent;
  async function refused(attempt: () => Promise<unknown>, code: string) {
    const before = chain.dump();
    await expect(attempt()).rejects.toMatchObject({ code });
    expect(chain.dump()).toEqual(before);
  }
  return { ...chain, issue, act, revoke, spent, refused };
}

const transfer = (value) => ({ type: "transfer", to: alice.address, value });

test("the issuer pays, the record names both, and a refund goes back to the issuer and the budget", async () => {
  const chain = await withAgent();
  const [first, second] = [await chain.act(callIntent()), await chain.act(callIntent())];
  await chain.complete(carol, first.txHash);
  await chain.complete(carol, second.txHash, "failed");
  expect(await chain.ledger.read(recordQuery, { id: first.txHash })).toMatchObject({
    initiator: carol.address,
    issuer: bob.address,
  });
  expect([await chain.balance(bob), await chain.balance(carol), await chain.spent()]).toEqual([
    9n * NRN - 3n * FEE,
    0n,
    NRN + 2n * FEE,
  ]);
  await chain.ledger.verify();
});

test.for([
  ["a capability outside its globs", { allow: ["other"] }, callIntent(), "not_permitted"],
  [
    "an external call outside its globs",
    {},
    callIntent({ capabilityID: "files-read.external", gasFeeNRN: 0 }),
    "not_permitted",
  ],
  ["a price over its cap", { maxPerCall: NRN - 1n }, callIntent(), "over_call_cap"],
  ["a price that leaves no room for the fee", { budget: NRN }, callIntent(), "budget_exceeded"],
  ["a tip to the operator", {}, { ...callIntent(), fee: FEE + 1n }, "malformed_transaction"],
  ["a transfer without the permission", {}, transfer(1n), "not_permitted"],
  ["a transfer over its budget", { permissions: ["nrn_transfer:limit:100"] }, transfer(6n * NRN), "budget_exceeded"],
  ["a registration", {}, toolIntent(carol, { id: "mine.tool" }), "not_permitted"],
  ["a certificate of its own", {}, { type: ISSUE }, "not_permitted"],
] as const)("an agent is refused %s", async ([, terms, intent, code]) => {
  const chain = await withAgent(terms);
  await chain.refused(() => chain.act(intent), code);
});

test("an agent cannot charge anyone but its issuer", async () => {
  const chain = await withAgent();
  await chain.refused(() => chain.act(callIntent(), alice.address), "not_delegated");
  await chain.refused(() => chain.act(callIntent(), "nobody"), "malformed_transaction");
});

test("a transfer limit is a total", async () => {
  const chain = await withAgent({ permissions: ["nrn_transfer:limit:2.5"] });
  await chain.act(transfer(2n * NRN));
  await chain.refused(() => chain.act(transfer(NRN)), "over_transfer_limit");
  await chain.act(transfer(NRN / 2n));
});

test("a rate holds over every stretch of time, not only from the minute", async () => {
  const chain = await withAgent({ rate: { calls: 2, seconds: 60 } });
  await chain.act(callIntent());
  chain.clock.ms += 59_000;
  await chain.act(callIntent());
  await chain.refused(() => chain.act(callIntent()), "rate_exceeded");
  chain.clock.ms += 1000;
  await chain.act(callIntent());
  await expect(chain.act(callIntent())).rejects.toMatchObject({ code: "rate_exceeded", hint: "Try again in 59 s." });
});

test("expiry holds even if the clock steps back, and a new certificate replaces the old", async () => {
  const chain = await withAgent();
  chain.clock.ms += 3_600_000;
  await chain.send(alice, transfer(1n));
  chain.clock.ms -= 1_800_000;
  await chain.refused(() => chain.act(callIntent()), "certificate_expired");
  await chain.issue({});
  await chain.act(callIntent());
  expect(await chain.spent()).toBe(0n);
});

test("only the issuer revokes, for free, and a call under way can still finish", async () => {
  const chain = await withAgent();
  const { txHash } = await chain.act(callIntent());
  await chain.refused(() => chain.revoke(alice), "not_issuer");
  await chain.revoke();
  await chain.refused(() => chain.revoke(), "already_revoked");
  await chain.refused(() => chain.act(callIntent()), "certificate_revoked");
  await chain.complete(carol, txHash);
  await chain.ledger.verify();
});

test("a certificate with a term that is not known is refused", async () => {
  const chain = await withAgent();
  await chain.refused(() => chain.issue({ onlyOnMondays: true }), "malformed_transaction");
});

test("a claimed record is its executor's alone to finish, and cannot be claimed twice", async () => {
  const chain = await withAgent();
  const open = async () => (await chain.send(bob, callIntent({ executor: alice.address, timeToComplete: 60 }))).txHash;
  const claim = (signer, recordId) =>
    chain.ledger.submit(chain.sign(signer, { type: CLAIM, fee: 0n, payload: encodePayload({ recordId }) }).raw);
  const [served, unclaimed, abandoned] = [await open(), await open(), await open()];

  await chain.refused(() => claim(carol, served), "not_executor");
  await claim(alice, served);
  await chain.refused(() => claim(alice, served), "record_claimed");
  await chain.refused(() => chain.complete(bob, served, "failed"), "not_executor");
  await chain.complete(alice, served);
  expect(await chain.ledger.read(recordQuery, { id: served })).toMatchObject({
    status: "success",
    completedBy: alice.address,
  });

  await chain.refused(() => chain.complete(bob, unclaimed), "not_executor");
  await chain.complete(bob, unclaimed, "failed");
  await chain.refused(() => claim(alice, unclaimed), "record_closed");

  await claim(alice, abandoned);
  chain.clock.ms += 61_000;
  await chain.complete(bob, abandoned, "failed");
  expect(await chain.balance(bob)).toBe(9n * NRN - 4n * FEE);
  await chain.ledger.verify();
});

test("globs agree with regular expressions, and fit an id with or without its type", () => {
  const word = (letters) => fc.string({ unit: fc.constantFrom(...letters.split("")), maxLength: 8 });
  fc.assert(
    fc.property(word("ab*?"), word("ab*"), (glob, text) => {
      expect(matchesGlob(glob, text)).toBe(
        new RegExp(`^${glob.replaceAll("?", ".").replaceAll("*", ".*")}$`).test(text),
      );
    }),
    { numRuns: 2000 },
  );
  const fits = ["word-count", "word-*", "*.resource", "word", "word-count.tool"].map((glob) =>
    matchesCapability([glob], "word-count.resource"),
  );
  expect(fits).toEqual([true, true, true, false, false]);
  expect(
    ["travel", "banking"].map((domain) => permits({ permissions: ["skill_invoke:travel"] }, "skill_invoke", domain)),
  ).toEqual([true, false]);
});
