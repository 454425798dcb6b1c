import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { closeRecord } from "../../src/sdk/audit/close.js";
import { getRecord } from "../../src/sdk/audit/records.js";
import { openCall } from "../../src/sdk/calls/escrow.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { signPayment } from "../../src/sdk/hosting/payment.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { requestFaucet } from "../../src/sdk/nrn/faucet.js";
import { senderOf } from "../../src/sdk/sender.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { connectHost, startGateway, textIn } from "../support/mcp.js";
import { servedHome } from "../support/served-chain.js";

const CODE = `export default ({ n, wait }) => {
  console.log("ran " + n);
  if (n < 0) throw new Error("negative");
  for (const end = Date.now() + (wait ?? 0); Date.now() < end; );
  return n * 2;
}`;

/** An owner and a buyer in homes of their own, one node, and the owner's paid gateway. */
async function hosted() {
  const [{ url: node }, seller, buyer] = [await servedHome(), readyHome(), readyHome()];
  const owner = contextFor(seller, { choices: { node } });
  const caller = contextFor(buyer, { choices: { node, wallet: "caller" } });
  for (const ctx of [owner, caller]) await requestFaucet(ctx, { amount: "100" });
  const gateway = await startGateway(seller, `--paid --node ${node}`);
  const publish = (request) => registerCapability(owner, { price: "2", hostedAt: gateway.url, ...request });
  await publish({ source: seller.plugin("double", CODE) });
  const runs = () => gateway.output.stderr.match(/ran -?\d+/g) ?? [];
  return {
    node,
    seller,
    buyer,
    owner,
    caller,
    gateway,
    publish,
    runs,
    balance: async () => (await getBalance(caller)).balance,
  };
}

test("mcp invoke pays a host, which runs the call and signs its completion", async () => {
  const { node, seller, buyer, owner, caller, publish, balance } = await hosted();
  const { output, recordId } = await buyer.json(`mcp invoke double n=21 --wallet caller --node ${node}`);
  const { address } = (await senderOf(owner)).signer;
  expect([output, await getRecord(caller, recordId)]).toMatchObject([
    42,
    { status: "success", executor: address, completedBy: address },
  ]);
  expect(await refusal(invoke(caller, { capability: "double", input: { n: -1 } }))).toMatchObject({
    message: expect.stringContaining("negative"),
    hint: expect.stringContaining("The price was refunded"),
  });
  expect(await balance()).toBe("97.998");

  await publish({ descriptor: { name: "notes", type: "memory" } });
  await invoke(caller, { capability: "notes", input: { entity: "knirv", entityType: "tool", observation: "pays" } });
  expect((await invoke(caller, { capability: "notes", input: { query: "pays" } })).output.entities).toHaveLength(1);
  expect((await invoke(owner, { capability: "notes", input: { query: "pays" } })).output.entities).toEqual([]);
  expect([existsSync(join(seller.home, "memory")), existsSync(join(buyer.home, "memory"))]).toEqual([true, false]);

  await publish({ file: seller.write("data.bin", Buffer.from([0, 1, 2])), name: "data" });
  expect(readFileSync((await invoke(caller, { capability: "data" })).file, "hex")).toBe("000102");
});

test("an agent hosts without the wallet's password, and the owner is paid", async () => {
  const { node, seller, owner, caller, publish } = await hosted();
  await seller.json(`udc issue clerk --allow triple --budget 1 --expires 1h --node ${node}`);
  const { url } = await startGateway(seller, `--paid --as clerk --node ${node}`, { env: { KNIRV_PASSWORD: "" } });
  await publish({
    source: seller.plugin("triple", "export default ({ n }) => n * 3"),
    hostedAt: url,
    executor: "clerk",
  });
  const before = Number((await getBalance(owner)).balance);
  const { output, recordId } = await invoke(caller, { capability: "triple", input: { n: 5 } });
  expect(output).toBe(15);
  expect((await getRecord(caller, recordId)).completedBy).not.toBe((await senderOf(owner)).signer.address);
  expect(Number((await getBalance(owner)).balance) - before).toBeCloseTo(2);
});

test("one payment buys exactly the one call that it names, and no refund with it", async () => {
  const { owner, caller, gateway, publish, seller, runs } = await hosted();
  await publish({ source: seller.plugin("dear", CODE), price: "9" });
  const [host, { descriptor }] = [await connectHost("v1", gateway), await findCapability(caller, "double")];
  const occasion = { chainId: (await ledgerOf(caller)).genesis.chainId, now: Date.now() };
  const pay = async (input, terms = {}) =>
    (
      await openCall(caller, {
        descriptor,
        interaction: "PLUGIN_EXECUTION",
        input,
        timeoutMs: 60_000,
        executor: descriptor.owner,
        ...terms,
      })
    ).recordId;
  const use = async (recordId, input, { name = "double", who = caller } = {}) =>
    host.callTool({
      name,
      arguments: input,
      _meta: { "knirv/payment": signPayment((await senderOf(who)).signer, recordId, occasion) },
    });

  const unpaid = await host.callTool({ name: "double", arguments: { n: 1 } });
  expect(textIn(unpaid)).toContain("double.resource costs 2 NRN");
  expect(unpaid._meta["knirv/error"]).toMatchObject({
    code: "payment_required",
    terms: { price: "2", executor: descriptor.owner },
  });

  const paid = await pay({ n: 1 });
  expect(textIn(await use(paid, { n: 2 }))).toContain("it is for other input");
  expect(textIn(await use(paid, { n: 1 }, { name: "dear" }))).toContain("it is for another capability");
  expect(textIn(await use(paid, { n: 1 }, { who: owner }))).toContain("it is another caller's");
  expect(textIn(await use(await pay({ n: 1 }, { executor: undefined }), { n: 1 }))).toContain("its executor is not");
  expect(textIn(await use(await pay({ n: 1 }, { timeoutMs: -80_000 }), { n: 1 }))).toContain(
    "its deadline is too near",
  );
  const results = await Promise.all([1, 2, 3, 4].map(() => use(paid, { n: 1 })));
  expect(results.filter(({ isError }) => !isError)).toMatchObject([{ structuredContent: { output: 2 } }]);

  const calledOff = await pay({ n: 3 });
  await closeRecord(caller, calledOff);
  expect(textIn(await use(calledOff, { n: 3 }))).toContain("it is closed");

  const slow = await pay({ n: 4, wait: 1000 });
  const running = use(slow, { n: 4, wait: 1000 });
  await expect.poll(runs, { timeout: 60_000, interval: 10 }).toContain("ran 4");
  expect((await refusal(closeRecord(caller, slow))).code).toMatch(/not_executor|record_closed/);
  expect((await running).structuredContent.output).toBe(8);
  expect(runs()).toEqual(["ran 1", "ran 4"]);
});
