import { expect, test } from "vitest";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { recordQuery } from "../../src/ledger/queries/records.js";
import { send } from "../../src/ledger/send.js";
import { NRN } from "../../src/protocol/amount.js";
import { keptCompletions } from "../../src/remote/node/outbox.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { alice, bob, callIntent, carol, completionIntent, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { proxyTo } from "../support/http.js";
import { servedChain } from "../support/served-chain.js";

const WRITE = "/v1/transactions";
const payment = { type: "transfer", to: carol.address, value: NRN };

async function behindProxy(network = {}) {
  const [chain, user] = [await servedChain(), emptyHome()];
  user.write("home/settings.json", { network });
  const proxy = await proxyTo(chain.url);
  const command = (overrides = {}) => contextFor(user, { choices: { node: proxy.url }, ...overrides });
  const ledger = await ledgerOf(command());
  const writes = () => proxy.seen.filter(({ path }) => path === WRITE).map(({ body }) => String(body));
  return { chain, proxy, command, ledger, writes, pay: () => send(ledger, { ...chain, signer: alice }, payment) };
}

test("a write whose answer is lost is found by its hash", async () => {
  const { chain, proxy, pay, writes } = await behindProxy();
  proxy.rule = ({ path }, pass) => (path === WRITE ? pass().then(() => "drop") : undefined);
  expect(await pay()).toMatchObject({ index: 3 });
  expect([writes().length, await chain.balance(carol)]).toEqual([1, NRN]);
});

test("a write that is lost on the way is sent again as the same bytes", async () => {
  const { chain, proxy, pay, writes } = await behindProxy();
  proxy.rule = ({ path }) => (path === WRITE ? ["drop", { status: 504 }][writes().length - 1] : undefined);
  await pay();
  expect([writes().length, new Set(writes()).size, await chain.balance(carol)]).toEqual([3, 1, NRN]);
});

test("a first copy that arrives between the look-up and the second copy counts once", async () => {
  const { chain, proxy, pay, writes } = await behindProxy();
  proxy.rule = ({ path }, pass) => {
    if (path !== WRITE) return undefined;
    return writes().length === 1 ? "drop" : pass().then(pass);
  };
  await pay();
  expect(await chain.balance(carol)).toBe(NRN);
});

test.each([2, 3])("each of five payments is made once when one answer in %i is dropped", async (period) => {
  const { chain, proxy, pay } = await behindProxy();
  proxy.rule = (_seen, pass) => (proxy.seen.length % period === 0 ? pass().then(() => "drop") : undefined);
  for (let count = 0; count < 5; count++) await pay();
  expect(await chain.balance(carol)).toBe(5n * NRN);
});

test("when nothing more is answered, the outcome is said to be unknown", async () => {
  const { chain, proxy, pay, writes } = await behindProxy({ retries: 0 });
  proxy.rule = (_seen, pass) => (writes().length > 0 ? pass().then(() => "drop") : undefined);
  const error = await pay().catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "unreachable", code: "outcome_unknown" });
  expect(error.hint).toContain(`knirv node tx ${error.details.txHash}`);
  expect(await chain.balance(carol)).toBe(NRN);
});

test("a node that takes a payment and calls its sequence wrong is not paid again", async () => {
  const { chain, proxy, pay, writes } = await behindProxy();
  const refusal = { status: 409, json: { error: { kind: "invalid", code: "wrong_sequence", message: "No." } } };
  proxy.rule = ({ path }, pass) => (path === WRITE ? pass().then(() => refusal) : undefined);
  await pay();
  proxy.rule = ({ path }) => (path === WRITE ? refusal : undefined);
  await expect(pay()).rejects.toMatchObject({ kind: "unverified", code: "unproven" });
  expect([writes().length, await chain.balance(carol)]).toEqual([2, NRN]);
});

test("a completion that cannot be delivered is kept, and the next command sends it", async () => {
  const { chain, proxy, ledger, command } = await behindProxy({ retries: 0, failures: 99 });
  await chain.send(alice, toolIntent(alice));
  const { txHash: id } = await chain.send(bob, callIntent());
  const kept = () => keptCompletions(command(), ledger.genesis.verifierKey);
  proxy.rule = () => "drop";
  await expect(ledger.submit(chain.sign(bob, completionIntent(id)).raw)).rejects.toMatchObject({
    code: "completion_queued",
  });
  await expect(ledger.submit(chain.sign(bob, completionIntent(id)).raw)).rejects.toMatchObject({
    code: "completion_queued",
  });
  expect(kept()).toHaveLength(2);

  proxy.rule = undefined;
  const next = command();
  expect(await (await ledgerOf(next)).read(recordQuery, { id })).toMatchObject({ status: "success" });
  expect(next.said).toEqual([expect.stringContaining("Delivered"), expect.stringContaining("came too late")]);
  expect([kept(), await chain.balance(alice)]).toEqual([[], 10_999_000n]);
});

test("an interrupted command still gets its refund, and does not stop the next one", async () => {
  const { chain, command } = await behindProxy();
  await chain.send(alice, toolIntent(alice));
  const { txHash: id } = await chain.send(bob, callIntent());
  const stop = new AbortController();
  const first = command({ signal: stop.signal });
  const ledger = await ledgerOf(first);
  stop.abort();
  await ledger.submit(chain.sign(bob, completionIntent(id, "failed")).raw);
  const next = await ledgerOf(command({ resources: first.resources }));
  expect(await next.read(accountQuery, { address: bob.address })).toMatchObject({ balance: 9_999_000n });
});
