import fc from "fast-check";
import { expect, test } from "vitest";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { supplyQuery } from "../../src/ledger/queries/log.js";
import { KnirvError } from "../../src/platform/errors.js";
import { NRN } from "../../src/protocol/amount.js";
import { REGISTER, UPDATE } from "../../src/protocol/descriptor.js";
import { alice, bob, callIntent, carol, completionIntent, openChain, toolIntent } from "../support/chain.js";

const person = fc.constantFrom(alice, alice, bob, bob, carol);
const id = fc.constantFrom("a.tool", "a.tool", "b.tool");
const price = fc.constantFrom(NRN, NRN, NRN, 0n, 30n * NRN);

const step = fc.record({
  who: person,
  wait: fc.constantFrom(0, 1000, 4_000_000, -5000),
  sequenceError: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1),
  action: fc.oneof(
    fc.record({ kind: fc.constant("transfer"), to: person, value: fc.bigInt(0n, 6n * NRN) }),
    fc.record({
      kind: fc.constantFrom(REGISTER, REGISTER, UPDATE),
      id,
      gasFeeNRN: price,
      version: fc.constantFrom("1.0.0", "2.0.0"),
    }),
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constant("call"),
        capabilityID: id,
        gasFeeNRN: price,
        status: fc.constantFrom("pending", "pending", "success", "failed"),
      }),
    },
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constant("complete"),
        pick: fc.nat(),
        status: fc.constantFrom("success", "failed"),
      }),
    },
  ),
});

function intentOf(who, { kind, ...fields }, calls) {
  if (kind === "transfer") return { type: kind, to: fields.to.address, value: fields.value };
  if (kind === "call") return callIntent(fields);
  if (kind === "complete")
    return completionIntent(calls[fields.pick % calls.length] ?? `0x${"0".repeat(64)}`, fields.status);
  return toolIntent(who, fields, kind);
}

test("over random valid and invalid transactions, money is conserved and a replay gives the same state", async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 60 }), async (steps) => {
    const [chain, replica] = [await openChain(), await openChain()];
    const total = (sql) => BigInt(chain.sqlite.prepare(sql).get().total ?? 0);
    const calls: string[] = [];
    for (const { who, wait, sequenceError, action } of steps) {
      replica.clock.ms = chain.clock.ms += wait;
      const { sequence } = await chain.ledger.read(accountQuery, { address: who.address });
      const tx = chain.sign(
        who,
        intentOf(who, action, calls),
        (action.kind === "complete" ? 0 : sequence) + sequenceError,
      );
      const refusal = await chain.ledger.submit(tx.raw).then(
        () => undefined,
        (error) => error,
      );
      expect(refusal === undefined || refusal instanceof KnirvError).toBe(true);
      seen.add(refusal?.code ?? action.kind);
      // The replica never hears of a refused transaction, so equal states also show that a refusal leaves no trace.
      if (!refusal) await replica.ledger.submit(tx.raw);
      if (!refusal && action.kind === "call") calls.push(tx.hash);

      const { minted, escrow, burned } = await chain.ledger.read(supplyQuery, {});
      expect([total("SELECT sum(balance) AS total FROM accounts") + escrow + burned, minted]).toEqual([
        20n * NRN,
        20n * NRN,
      ]);
      expect(escrow).toBe(total("SELECT sum(price) AS total FROM records WHERE status = 'pending'"));
    }
    expect(replica.dump()).toEqual(chain.dump());
    await chain.ledger.verify();
  });
  await fc.assert(property, { numRuns: 15 });
  const outcomes = [
    "transfer",
    REGISTER,
    UPDATE,
    "call",
    "complete",
    "insufficient_funds",
    "wrong_price",
    "wrong_sequence",
    "not_initiator",
  ];
  expect([...seen]).toEqual(expect.arrayContaining(outcomes));
});
