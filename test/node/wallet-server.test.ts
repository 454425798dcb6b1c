import { expect, onTestFinished, test } from "vitest";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { getRecord } from "../../src/sdk/audit/records.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { serveWallet } from "../../src/serve/wallet/server.js";
import { carol } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";

const TOKEN = "a-token-of-enough-length";
const OPTIONS = { host: "127.0.0.1", port: 0, token: TOKEN, log() {} };
const INVOKE = "/wallet/mcp/create_invoke_capability";

async function serve(ctx) {
  const { url, close } = await serveWallet(ctx, OPTIONS);
  onTestFinished(close);
  return async (path, body, token = TOKEN) => {
    const answer = await fetch(url + path, {
      method: "POST",
      body: JSON.stringify(body),
      headers: token ? { authorization: `Bearer ${token}` } : {},
    });
    return { status: answer.status, ...(({ status: said, ...rest }) => ({ said, ...rest }))(await answer.json()) };
  };
}

test("it signs the original's three requests, only for its token and never with a key that is sent", async () => {
  const ctx = contextFor(readyHome());
  const post = await serve(ctx);
  const payment = { to_address: carol.address, value: 5 };
  for (const token of ["", `${TOKEN}x`]) expect((await post("/transactions", payment, token)).status).toBe(401);
  const withKey = await post("/transactions", { ...payment, private_key: "ab".repeat(32) });
  expect(withKey).toMatchObject({ status: 400, error: { message: expect.stringMatching(/^(?!.*abab).*private key/) } });
  expect((await post("/transactions", { ...payment, from_address: carol.address })).error.code).toBe("wrong_wallet");
  expect(await post("/transactions", payment)).toMatchObject({ status: 201, said: "success", fee_paid: 1000 });
  expect((await getBalance(ctx, carol.address)).balance).toBe("0.000005");

  const descriptor = { name: "Price Oracle", version: "1.0.0", gasFeeNRN: 7 };
  const registered = await post("/wallet/mcp/create_register_capability", {
    capability_type: "TOOL",
    descriptor,
    fee: 2000,
  });
  expect(registered).toMatchObject({ status: 201, fee_paid: 2000 });
  const call = { capability_id: "price-oracle.tool", interaction_type: "TOOL_INVOCATION", input_data: { pair: "a/b" } };
  expect((await post(INVOKE, { ...call, max_price: 6 })).status).toBe(422);
  expect(await getRecord(ctx, (await post(INVOKE, call)).transaction_id)).toMatchObject({
    status: "success",
    gasFeeNRN: "0.000007",
  });
});

test("as an agent it is held to its certificate", async () => {
  const user = readyHome();
  await issueCertificate(contextFor(user, { choices: { wallet: "caller" } }), {
    agent: "bot",
    allow: ["word-*"],
    budget: "0.6",
  });
  const post = await serve(contextFor(user, { choices: { agent: "bot" }, givenPassword: async () => undefined }));
  const call = { capability_id: "word-count", input_data: { text: "a" } };
  expect((await post(INVOKE, call)).status).toBe(201);
  expect(await post(INVOKE, call)).toMatchObject({ status: 422, error: { code: "budget_exceeded" } });
  expect((await post("/transactions", { to_address: carol.address, value: 1 })).error.code).toBe("not_permitted");
});

test("it will not start with a short token, or beyond loopback without TLS", async () => {
  await expect(serveWallet(contextFor(), { ...OPTIONS, token: "short" })).rejects.toMatchObject({ code: "bad_token" });
  await expect(serveWallet(contextFor(), { ...OPTIONS, host: "0.0.0.0" })).rejects.toMatchObject({
    code: "tls_required",
  });
});
