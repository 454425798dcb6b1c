import { describe, expect, test } from "vitest";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { capabilityQuery } from "../../src/ledger/queries/capabilities.js";
import { headQuery } from "../../src/ledger/queries/log.js";
import { send } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { readPins } from "../../src/remote/light/pins.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { addNetwork, forgetNetwork } from "../../src/sdk/network/profiles.js";
import { networkStatus } from "../../src/sdk/network/status.js";
import { alice, carol, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { altering, proxyTo } from "../support/http.js";
import { originalNode } from "../support/original.js";
import { servedChain } from "../support/served-chain.js";

const pay = (value = NRN) => ({ type: "transfer", to: carol.address, value });
const asReplica = altering("/v1/status", (status) => ({ ...status, follower: true }));

/** A home that has met a chain of four entries through `front`. Chains of one seed share their key and first three. */
async function met() {
  const [chain, user] = [await servedChain(), emptyHome()];
  await chain.send(alice, pay());
  const front = await proxyTo(chain.url);
  const command = (node = front.url) => contextFor(user, { choices: { node, yes: true } });
  const read = async (ctx = command()) => (await ledgerOf(ctx)).read(accountQuery, { address: carol.address });
  const write = async () => send(await ledgerOf(command()), { ...chain, signer: alice }, pay());
  const first = command();
  await read(first);
  expect(first.said).toEqual([`Pinned the key of ${front.url}: ${chain.ledger.genesis.verifierKey}`]);
  return { chain, user, front, command, read, write };
}

describe("an alarm is raised for", () => {
  test("a history that was rolled back, at any URL, until the pin is forgotten", async () => {
    const { front, read, command } = await met();
    front.target = (await servedChain()).url;
    const alarm = { kind: "unverified", code: "history_rolled_back" };
    await expect(read()).rejects.toMatchObject(alarm);
    await expect(read(command(front.target))).rejects.toMatchObject(alarm);
    front.rule = asReplica;
    await expect(read()).rejects.toMatchObject(alarm);
    expect(await networkStatus(command())).toMatchObject({ healthy: false, services: [{ state: "untrusted" }] });
    await forgetNetwork(command());
    expect(await read()).toMatchObject({ balance: 0n });
  });

  test.each([1, 3])("a history that was rewritten, with %i new entries", async (count) => {
    const { front, read, chain } = await met();
    const fork = await servedChain();
    for (let made = 0; made < count; made++) await fork.send(alice, pay(2n));
    front.target = fork.url;
    const [pinned, offered] = await Promise.all(
      [chain, fork].map(async (one) => (await one.ledger.read(headQuery, {})).checkpoint),
    );
    await expect(read()).rejects.toMatchObject({
      kind: "unverified",
      code: "history_rewritten",
      details: { pinned, offered },
    });
  });

  test("another key, or none", async () => {
    const { front, read, user, chain } = await met();
    front.target = (await servedChain("another seed")).url;
    await expect(read()).rejects.toMatchObject({ kind: "unverified", code: "node_key_changed" });

    const stranger = contextFor(emptyHome(), { choices: { profile: "n" } });
    await addNetwork(stranger, { name: "n", urls: [front.url], key: chain.ledger.genesis.verifierKey });
    await expect(read(stranger)).rejects.toMatchObject({ code: "node_key_changed" });

    front.target = (await originalNode()).url;
    await expect(read()).rejects.toMatchObject({ kind: "unverified", code: "proofs_withdrawn" });
    expect((await user.run(`nrn balance ${carol.address} --node-url ${front.url}`)).code).toBe(5);
  });

  test("a write that is acknowledged but not logged, or logged with a false proof", async () => {
    const { front, write } = await met();
    front.rule = ({ path }) => (path === "/v1/transactions" ? { status: 201, json: {} } : undefined);
    await expect(write()).rejects.toThrow("which it accepted, is in its log");
    front.rule = altering("/v1/query/inclusion", (proof) => proof.map(() => Buffer.alloc(32).toString("base64")));
    await expect(write()).rejects.toMatchObject({ kind: "unverified", code: "unproven" });
  });

  test("a descriptor that is not the signed one, or not the one asked for", async () => {
    const { front, chain, command } = await met();
    await chain.send(alice, toolIntent(alice));
    await chain.send(alice, toolIntent(alice, { id: "other.tool", name: "other" }));
    const other = await chain.ledger.read(capabilityQuery, { id: "other.tool" });
    const lies = [
      (one) => ({ ...one, descriptor: { ...one.descriptor, contentHash: `sha256:${"0".repeat(64)}` } }),
      (one) => ({ ...one, txHash: `0x${"1".repeat(64)}` }),
      () => ({ ...other, descriptor: { ...other.descriptor, gasFeeNRN: 1_000_000 } }),
    ];
    for (const lie of lies) {
      front.rule = altering("/v1/query/capability", lie);
      const reading = (await ledgerOf(command())).read(capabilityQuery, { id: "echo.tool" });
      await expect(reading).rejects.toMatchObject({ kind: "unverified", code: "unproven" });
    }
  });

  test("a log whose blocks do not replay", async () => {
    const { front, command } = await met();
    front.rule = altering("/v1/query/blocks", (blocks) =>
      blocks.with(2, { ...blocks[2], entries: [{ ...blocks[1].entries[0], index: 2 }] }),
    );
    await expect((await ledgerOf(command())).verify()).rejects.toMatchObject({
      code: "ledger_differs",
      details: { at: "entry 2" },
    });
  });
});

describe("no alarm is raised for", () => {
  test("a replica that lags, which is passed over or else used with a warning", async () => {
    const { front, read, command } = await met();
    const behind = await servedChain();
    const replica = await proxyTo(behind.url, asReplica);
    const alone = command(replica.url);
    const [fresh, stale] = await Promise.all([read(command(`${replica.url},${front.url}`)), read(alone)]);
    expect([fresh.balance, stale.balance]).toEqual([NRN, 0n]);
    expect(alone.said).toEqual([expect.stringContaining("is behind, by 1 of the entries")]);

    await behind.send(alice, pay());
    const later = command(replica.url);
    expect([(await read(later)).balance, later.said]).toEqual([NRN, []]);
  });

  test("commands that write at once from one home", async () => {
    const { chain, write, command } = await met();
    await Promise.all(Array.from({ length: 6 }, write));
    expect(await chain.balance(carol)).toBe(7n * NRN);
    const { checkpoint } = await chain.ledger.read(headQuery, {});
    expect(Object.values(readPins(command()).chains)).toMatchObject([{ checkpoint }]);
  });
});
