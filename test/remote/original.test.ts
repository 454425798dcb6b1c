import { expect, test } from "vitest";
import { getRecord } from "../../src/sdk/audit/records.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { networkStatus } from "../../src/sdk/network/status.js";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { capabilitiesQuery } from "../../src/ledger/queries/capabilities.js";
import { headQuery } from "../../src/ledger/queries/log.js";
import { recordsQuery } from "../../src/ledger/queries/records.js";
import { send } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { alice, bob, callIntent, fixedWorld, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { proxyTo } from "../support/http.js";
import { originalNode } from "../support/original.js";

async function connect(node: string) {
  const ctx = contextFor(emptyHome(), { choices: { node } });
  const ledger = await ledgerOf(ctx);
  const sender = { ...fixedWorld(), signer: alice };
  await ledger.faucet(alice.address, 10n * NRN);
  return { ctx, ledger, send: (intent) => send(ledger, sender, intent) };
}

const payment = { type: "transfer", to: bob.address, value: NRN };

test.each([
  { prefix: "", latest: false },
  { prefix: "/knirvroot", latest: false },
  { prefix: "/api/chain", latest: true },
])("publishes and finds a capability at %o, saying that there are no proofs", async (layout) => {
  const node = await originalNode(layout);
  const { ctx, ledger, send } = await connect(node.url);
  expect(ctx.said).toEqual([expect.stringContaining("It gives no proofs")]);
  await send(toolIntent(alice));
  node.state.capabilities.push({ id: "broken.tool", capabilityType: "TOOL" });

  expect((await findCapability(ctx, "echo")).descriptor).toMatchObject({ id: "echo.tool", gasFeeNRN: NRN });
  expect(ctx.said.at(-1)).toBe("1 of the node's 2 items cannot be read, and are left out.");
  expect(await ledger.read(capabilitiesQuery, { owner: bob.address, limit: 10 })).toEqual([]);
  expect(await ledger.read(accountQuery, { address: alice.address })).toMatchObject({
    balance: 9_999_000n,
    sequence: 1,
  });
  await expect(ledger.read(headQuery, {})).rejects.toThrow("gives no proofs");
  await expect(ledger.verify()).rejects.toMatchObject({ code: "unsupported_by_node" });
  expect((await networkStatus(ctx)).services).toMatchObject([{ state: "up", proofs: false, height: 1 }]);
});

test("its refusals keep their meaning", async () => {
  const older = await connect((await originalNode()).url);
  await expect(older.send({ ...payment, value: 99n * NRN })).rejects.toMatchObject({
    kind: "denied",
    code: "insufficient_funds",
  });
  const latest = await connect((await originalNode({ latest: true })).url);
  await expect(latest.send(payment)).rejects.toThrow("takes no transfers");
});

test("a lost answer never leads to a second payment", async () => {
  const node = await originalNode();
  const lost = new Set();
  const proxy = await proxyTo(node.url, ({ path, body }, pass) => {
    if (path !== "/transaction" || lost.has(String(body))) return undefined;
    lost.add(String(body));
    return pass().then(() => "drop");
  });
  const { ledger, send } = await connect(proxy.url);
  await expect(send(payment)).rejects.toMatchObject({ code: "outcome_unknown" });
  const { txHash } = await send(callIntent({ initiator: alice.address }));
  expect(node.state.transactions).toHaveLength(2);
  expect(await ledger.read(recordsQuery, { limit: 5 })).toMatchObject([{ id: txHash, timestampCompleted: 0 }]);
});

test("a call gives its output, and says that it cannot be completed there", async () => {
  const [node, user] = [await originalNode(), readyHome()];
  const { descriptor } = await findCapability(contextFor(user), "word-count");
  node.state.capabilities.push({ ...descriptor, gasFeeNRN: 500_000 });
  node.state.balances[descriptor.owner] = 1_000_000;

  const ctx = contextFor(user, { choices: { node: node.url } });
  const { output, recordId } = await invoke(ctx, { capability: "word-count", input: { text: "a b" } });
  expect(output).toMatchObject({ words: 2 });
  expect(ctx.said.join("\n")).toContain("records no completions and gives no refunds");
  expect(await getRecord(ctx, recordId)).toMatchObject({ status: "pending" });
});
