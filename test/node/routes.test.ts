import { Secp256k1 } from "@cosmjs/crypto";
import { DirectSecp256k1Wallet, encodePubkey, makeAuthInfoBytes, makeSignDoc } from "@cosmjs/proto-signing";
import { Validator } from "@cfworker/json-schema";
import { BinaryWriter } from "cosmjs-types/binary";
import { TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";
import { expect, test } from "vitest";
import { NRN } from "../../src/protocol/amount.js";
import { toBase64 } from "../../src/protocol/bytes.js";
import { hashContent, sha256 } from "../../src/protocol/hash.js";
import { toTransactionJson } from "../../src/protocol/transaction-json.js";
import { discoverServices } from "../../src/sdk/network/discover.js";
import { alice, bob, callIntent, carol, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { servedChain } from "../support/served-chain.js";

const pay = (value = NRN) => ({ type: "transfer", to: carol.address, value });

test("a transaction built with CosmJS alone is accepted, as JSON and as a TxRaw", async () => {
  const { call } = await servedChain();
  const wallet = await DirectSecp256k1Wallet.fromKey(sha256("cosmjs"), "knirv");
  const [{ address, pubkey }] = await wallet.getAccounts();
  expect((await call("/test/faucet", { address, amount: 5_000_000 })).status).toBe(201);
  const base64 = (bytes) => Buffer.from(bytes).toString("base64");

  async function sign() {
    const info = (await call(`/accounts/info?address=${address}`)).body;
    const action = BinaryWriter.create();
    ["knirv.action.v1", "transfer", address, carol.address].forEach((text, place) =>
      action.uint32(((place + 1) << 3) | 2).string(text),
    );
    action
      .uint32(5 << 3)
      .uint64(7n)
      .uint32(7 << 3)
      .uint64(1_800_000_000n);
    const body = TxBody.encode(
      TxBody.fromPartial({ messages: [{ typeUrl: "/knirv.signing.v1.Action", value: action.finish() }] }),
    ).finish();
    const key = encodePubkey({ type: "tendermint/PubKeySecp256k1", value: base64(Secp256k1.compressPubkey(pubkey)) });
    const auth = makeAuthInfoBytes(
      [{ pubkey: key, sequence: info.next_sequence }],
      [{ denom: "unrn", amount: "1000" }],
      200_000,
      undefined,
      undefined,
    );
    const { signature } = await wallet.signDirect(address, makeSignDoc(body, auth, info.chain_id, info.account_number));
    return { body, auth, signature: signature.signature };
  }

  const first = await sign();
  const json = {
    from: address,
    to: carol.address,
    type: "",
    value: 7,
    fee: 1000,
    data: null,
    signature: first.signature,
  };
  const answer = await call("/api/chain/transaction", {
    ...json,
    body_bytes: base64(first.body),
    auth_info_bytes: base64(first.auth),
  });
  expect(answer).toMatchObject({ status: 201, body: { status: "success", tx_hash: expect.stringMatching(/^0x/) } });
  const { body: bodyBytes, auth: authInfoBytes, signature } = await sign();
  const raw = TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [Buffer.from(signature, "base64")] }).finish();
  expect((await call("/v1/transactions", { raw: base64(raw) })).status).toBe(201);
  expect((await call(`/knirvroot/accounts/balance?address=${carol.address}`)).body).toEqual({
    address: carol.address,
    balance: 14,
  });
});

test("a refused transaction has the original's status", async () => {
  const { call, sign, ledger } = await servedChain();
  const json = (tx) => toTransactionJson(tx, ledger.genesis.chainId);
  const good = json(sign(alice, pay()));
  const cases = [
    [{ ...good, value: 1 }, 400, "malformed_transaction"],
    [{ ...good, chain_id: "other" }, 400, "malformed_transaction"],
    [{ ...good, body_bytes: 7 }, 400, "bad_request"],
    [{ ...json(sign(alice, pay(2n))), signature: good.signature, transaction_hash: "" }, 401, "bad_signature"],
    [json(sign(alice, pay(), 5)), 409, "wrong_sequence"],
    [json(sign(alice, pay(99n * NRN))), 422, "insufficient_funds"],
    [json(sign(alice, callIntent())), 422, "capability_not_found"],
    [{ ...good, transaction_hash: good.transaction_hash.slice(2).toUpperCase() }, 201, undefined],
    [good, 409, "duplicate_transaction"],
  ];
  for (const [body, status, code] of cases) {
    const answer = await call("/transaction", body);
    expect([answer.status, answer.body.error?.code]).toEqual([status, code]);
  }
  expect((await call("/mcp/capability/register", json(sign(bob, pay())))).status).toBe(400);
  expect((await call("/mcp/capability/register", json(sign(bob, toolIntent(bob))))).status).toBe(201);
});

test("a batch is tried in order, and each refusal is its own", async () => {
  const { call, sign, balance } = await servedChain();
  const raws = [0, 1, 1, 2].map((sequence) => toBase64(sign(alice, pay(), sequence).raw));
  const { body } = await call("/v1/batch", { transactions: [...raws, "AAAA"] });
  expect(body.map((one) => one.index ?? one.error.code)).toEqual([3, 4, "wrong_sequence", 5, "malformed_transaction"]);
  expect(await balance(carol)).toBe(3n * NRN);
  expect((await call("/v1/batch", { transactions: Array(1001).fill("") })).status).toBe(400);
});

test("every reading route answers under each prefix, in the shape that OpenAPI gives", async () => {
  const { call, send } = await servedChain();
  await send(alice, toolIntent(alice));
  const { txHash } = await send(bob, callIntent());
  const { paths } = (await call("/openapi.json")).body;
  const descriptor = { id: "echo.tool", gasFeeNRN: 1_000_000 };
  const cases: [path: string, query: string, expected: object, parameter?: string][] = [
    ["/health", "", { status: "ok" }],
    ["/ping", "", { status: "ok" }],
    ["/info", "", { fee: 1000 }],
    ["/chain/head", "", { height: 4, timestamp: 1_800_000_000 }],
    ["/gateway/health", "", { status: "healthy" }],
    ["/gateway/metrics", "", { failed_requests: 0 }],
    ["/accounts/info", `?address=${bob.address}`, { sequence: 1, pending: 0, next_sequence: 1 }],
    ["/mcp/capabilities", `?type=TOOL&resourceType=&owner=${alice.address}`, [descriptor]],
    ["/mcp/capability/list", "?type=PROMPT", { capabilities: [] }],
    ["/mcp/capability/get", "?uri=knirv://echo.tool/", { status: "success", capability: descriptor }],
    ["/mcp/capability/{id}", "", descriptor, "echo.tool"],
    ["/mcp/capability/{id}/invocations", "", [{ id: txHash }], "echo.tool"],
    ["/mcp/context/{id}", "", { status: "pending" }, txHash.slice(2).toUpperCase()],
    ["/mcp/contexts", `?capabilityId=echo.tool&initiator=${bob.address}`, [{ id: txHash }]],
    ["/v1/blocks/{height}", "", { entries: [{ hash: txHash }] }, "4"],
    ["/v1/transactions/{hash}", "", { index: 4 }, txHash],
    ["/v1/search", "?text=ech&maxPrice=1000000", [{ descriptor }]],
    ["/v1/proofs/inclusion", "?index=4&size=5", [expect.any(String)]],
    ["/v1/proofs/consistency", "?oldSize=4&size=5", [expect.any(String)]],
  ];
  for (const [path, query, expected, parameter] of cases) {
    const { schema } = paths[path].get.responses[200].content["application/json"];
    for (const prefix of ["", "/knirvroot", "/api/chain"]) {
      const { body } = await call(prefix + path.replace(/{\w+}/, parameter) + query);
      expect(body, prefix + path).toMatchObject(expected);
      expect(new Validator(schema, "2020-12").validate(body).errors, path).toEqual([]);
    }
  }
  expect(paths["/v1/search"].get.parameters).toContainEqual(
    expect.objectContaining({ name: "limit", in: "query", required: false }),
  );
  expect(paths["/v1/query/account"].post.requestBody.content["application/json"].schema.required).toEqual(["address"]);
  expect((await call("/v1/checkpoint")).body).toMatch(/^knirv-\S+\n5\n/);
  const metrics = (await call("/metrics")).body.split("\n");
  expect(metrics).toEqual(
    expect.arrayContaining(["knirv_chain_height 4", 'knirv_http_requests_total{route="/ping",status="200"} 3']),
  );
  for (const path of ["/mcp/capability/no.tool", "/v1/blocks/9", `/v1/transactions/${"0".repeat(64)}`, "/nothing"]) {
    expect((await call(path)).status, path).toBe(404);
  }
  const wrongMethod = await call("/transaction");
  expect([wrongMethod.status, wrongMethod.headers.get("allow")]).toEqual([405, "POST"]);
});

test.each([
  ["/mcp/capabilities", "id", ["a.tool", "b.tool", "c.tool"]],
  ["/mcp/contexts", "capabilityID", ["c.tool", "b.tool", "a.tool"]],
  ["/v1/blocks", "height", [0, 1, 2, 3, 4, 5]],
  ["/v1/transactions", "index", [0, 1, 2, 3, 4, 5]],
])("%s is paged by its Link header", async (path, field, expected) => {
  const { call, send } = await servedChain();
  for (const name of ["a", "b", "c"]) await send(alice, toolIntent(alice, { id: `${name}.tool`, name }));
  const pages = [];
  for (let query = "?limit=2"; query;) {
    const { body, headers } = await call(path + query);
    pages.push(body.map((item) => item[field]));
    query = /<(.*)>; rel="next"/.exec(headers.get("link"))?.[1];
  }
  expect([pages.flat(), pages[0].length]).toEqual([expected, 2]);
});

test("a package is stored only under its own hash and within the limits, and a download resumes", async () => {
  const { call, operator } = await servedChain();
  operator.write("home/settings.json", { node: { maxPackage: 1, maxStorage: 1 } });
  const put = (body, hash = hashContent(body)) => call(`/v1/packages/${hash}`, body, { method: "PUT" });
  const path = `/v1/packages/${hashContent("package")}`;
  operator.write(`home/packages/${hashContent("package").replace(":", "-")}`, "package");
  expect((await call(path)).status, "the home's own files are not served").toBe(404);
  expect((await put("another", hashContent("package"))).body.error.code).toBe("hash_mismatch");
  expect((await put("package")).status).toBe(201);
  expect(await call(path, undefined, { headers: { range: "bytes=4-" } })).toMatchObject({ status: 206, body: "age" });
  expect((await call(path, undefined, { headers: { range: "bytes=7-" } })).status).toBe(416);
  expect((await put("x".repeat(2 ** 20 + 1))).body.error.code).toBe("too_large");
  expect((await put("x".repeat(2 ** 20))).body.error.code).toBe("store_full");
  expect((await call("/v1/packages/..%2Fsettings.json")).status).toBe(400);
});

test("a node is its own gateway's registry", async () => {
  const { url } = await servedChain();
  const found = await discoverServices(contextFor(emptyHome(), { choices: { node: url } }));
  expect(found).toContainEqual(expect.objectContaining({ name: "graph", url: `${url}/knirvgraph`, healthy: true }));
});

test("large transactions that arrive together are split into blocks that a client can read", async () => {
  const { ledger, sign, call } = await servedChain();
  const large = { ...pay(1n), payload: Buffer.alloc(250_000) };
  const accepted = await Promise.all(Array.from({ length: 20 }, (_, n) => ledger.submit(sign(alice, large, n).raw)));
  expect(accepted.map(({ height }) => height)).toEqual([...Array(17).fill(3), 4, 4, 4]);
  expect((await call("/v1/blocks?from=3")).headers.get("link")).toBe('<?from=4>; rel="next"');
});
