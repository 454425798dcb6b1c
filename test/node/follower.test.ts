import { readFileSync, rmSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { headQuery } from "../../src/ledger/queries/log.js";
import { send } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { toBase64 } from "../../src/protocol/bytes.js";
import { hashContent } from "../../src/protocol/hash.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { openFollower } from "../../src/sdk/node/follower.js";
import { alice, carol } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { altering, proxyTo } from "../support/http.js";
import { servedChain, serveHere } from "../support/served-chain.js";

const pay = (value = NRN) => ({ type: "transfer", to: carol.address, value });

async function follow(url: string, user = emptyHome()) {
  const stop = new AbortController();
  user.write("home/settings.json", { network: { retries: 0, failures: 1000 } });
  const ctx = contextFor(user, { signal: stop.signal });
  const served = await openFollower(ctx, url, {});
  const ended = served.keepUp(stop.signal).catch((error) => error);
  onTestFinished(async () => void (stop.abort(), await ended));
  const node = await serveHere(ctx, served);
  const balance = async () => (await node.call(`/accounts/balance?address=${carol.address}`)).body.balance;
  return { ...node, ctx, served, ended, balance };
}

test("a follower serves what it has verified, forwards writes, and outlasts its leader", async () => {
  const leader = await servedChain();
  const follower = await follow(leader.url);
  await leader.send(alice, pay(1n));
  await vi.waitFor(async () => expect(await follower.balance()).toBe(1), 30_000);

  const client = await ledgerOf(contextFor(emptyHome(), { choices: { node: follower.url } }));
  await send(client, { ...leader, signer: alice }, pay(2n));
  await expect(send(client, { ...leader, signer: alice }, pay(99n * NRN))).rejects.toMatchObject({
    code: "insufficient_funds",
  });
  await client.faucet(carol.address, 4n);
  const transactions = [2, 3, 4].map((sequence) => toBase64(leader.sign(alice, pay(8n), sequence).raw));
  expect((await follower.call("/v1/batch", { transactions })).body.map(({ index }) => index)).toEqual([6, 7, 8]);
  expect([await follower.balance(), await leader.balance(carol)]).toEqual([31, 31n]);
  expect(await follower.served.ledger.verify()).toEqual(await leader.ledger.verify());

  const path = `/v1/packages/${hashContent("package")}`;
  await follower.call(path, "package", { method: "PUT" });
  expect([(await leader.call(path)).body, (await follower.call(path)).body]).toEqual(["package", "package"]);

  await leader.close();
  expect(await follower.balance()).toBe(31);
  expect((await follower.call("/v1/transactions", { raw: toBase64(leader.sign(alice, pay(), 5).raw) })).status).toBe(
    503,
  );
  await vi.waitFor(() => expect(follower.ctx.said.join()).toContain("Cannot follow for now"), 30_000);
});

test.each(["kept", "forgotten"])("on a fork it stops with both checkpoints, when its pins are %s", async (pins) => {
  const [real, fork, user] = [await servedChain(), await servedChain(), emptyHome()];
  await real.send(alice, pay(1n));
  for (const value of [2n, 3n]) await fork.send(alice, pay(value));
  const front = await proxyTo(real.url);
  const first = contextFor(user);
  await openFollower(first, front.url, {});
  await first.resources.release();
  if (pins === "forgotten") rmSync(`${user.home}/networks/pins.json`);
  front.target = fork.url;

  const error = await openFollower(contextFor(user), front.url, {}).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "unverified", code: "history_rewritten" });
  const [pinned, offered] = await Promise.all(
    [real, fork].map(async ({ ledger }) => (await ledger.read(headQuery, {})).checkpoint),
  );
  expect(JSON.parse(readFileSync(error.details.evidence, "utf8"))).toMatchObject({ pinned, offered });
});

test("a running follower stops at a block that does not execute, and keeps none of it", async () => {
  const leader = await servedChain();
  const front = await proxyTo(leader.url);
  const follower = await follow(front.url);
  const raw = toBase64(leader.sign(alice, pay(99n * NRN)).raw);
  front.rule = altering("/v1/query/blocks", (blocks) =>
    blocks.map((block) => ({ ...block, entries: [{ ...block.entries[0], raw }] })),
  );
  await leader.send(alice, pay());
  const error = await follower.ended;
  expect(error).toMatchObject({ kind: "unverified", code: "ledger_differs", details: { at: "entry 3" } });
  expect(JSON.parse(readFileSync(error.details.evidence, "utf8")).blocks).toMatchObject([{ entries: [{ raw }] }]);
  expect(await follower.balance()).toBe(0);
});
