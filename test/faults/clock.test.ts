import { expect, test } from "vitest";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { getRecord } from "../../src/sdk/audit/records.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { verifyNode } from "../../src/sdk/node/info.js";
import { requestFaucet } from "../../src/sdk/nrn/faucet.js";
import { defaultWalletName } from "../../src/sdk/wallet/choose.js";
import { createWallet } from "../../src/sdk/wallet/create.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";

const HOUR = 3_600_000;
const CALL = { capability: "word-count", input: { text: "a" } };
const TERMS = { agent: "bot", allow: ["*"], budget: "9", expires: "1h" };

/** A home whose clock can be moved by hours. */
function movable() {
  let offset = 0;
  const ctx = contextFor(readyHome(), { now: () => Date.now() + offset });
  return { ctx, bot: { ...ctx, choices: { agent: "bot" } }, step: (hours: number) => void (offset += hours * HOUR) };
}

test("calls go on after the clock steps back, and the log's times never do", async () => {
  const { ctx, step } = movable();
  const first = await getRecord(ctx, (await invoke(ctx, CALL)).recordId);
  step(-24 * 365);
  const second = await getRecord(ctx, (await invoke(ctx, CALL)).recordId);
  expect([second.status, second.timestampInitiated]).toEqual(["success", first.timestampCompleted]);
  expect(await verifyNode(ctx)).toMatchObject({ valid: true });
});

test("a wallet made after the clock steps back does not become the default", async () => {
  const { ctx, step } = movable();
  step(-24);
  await createWallet(ctx, "a-newcomer");
  expect(defaultWalletName(ctx)).toBe("author");
});

test("a certificate that the ledger has seen expire stays expired", async () => {
  const { ctx, bot, step } = movable();
  await issueCertificate(ctx, TERMS);
  step(2);
  await requestFaucet(ctx, {});
  step(-2);
  expect(await refusal(invoke(bot, CALL))).toMatchObject({ code: "certificate_expired" });
});

test("a certificate that a slow clock would make useless is refused, and the clock is named", async () => {
  const { ctx, step } = movable();
  step(-24);
  expect((await refusal(issueCertificate(ctx, TERMS))).hint).toBe("Give it longer, or check this machine's clock.");
});
