import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { toBase64 } from "../../src/protocol/bytes.js";
import { login, loginStatus, logout } from "../../src/sdk/network/auth.js";
import { getNodeInfo } from "../../src/sdk/node/info.js";
import { createLog } from "../../src/serve/http/log.js";
import { createRateLimit } from "../../src/serve/http/rate-limit.js";
import { alice, carol } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { servedChain } from "../support/served-chain.js";

const SHARED = { allowHosts: ["node.example"] };
const bearing = (token) => ({ headers: { authorization: `Bearer ${token}` } });

/** Sends bytes as they are, and returns the status. */
async function statusOf(url: string, request: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(request);
  const [answer] = await once(socket, "data");
  socket.destroy();
  return Number(String(answer).split(" ")[1]);
}

test("malformed, oversized and deeply nested requests get a 4xx, and the node keeps serving", async () => {
  const { call, url, sign, logged } = await servedChain();
  const deep = "[".repeat(100_000) + "]".repeat(100_000);
  const nested = sign(alice, { type: "register_capability_txn", payload: Buffer.from(deep) });
  const bodies = [
    "{",
    "null",
    "\u0000",
    deep,
    `{"raw":${deep}}`,
    { raw: "not base64" },
    { raw: toBase64(Buffer.alloc(300_000, 10)) },
    { raw: toBase64(nested.raw) },
  ];
  for (const body of bodies) expect((await call("/v1/transactions", body)).status).toBe(400);
  expect((await call("/v1/transactions", " ".repeat(3_000_000))).status).toBe(413);
  for (const path of [
    "/mcp/capability/%00",
    "/mcp/contexts?limit=1e9",
    "/v1/blocks/-1",
    "/accounts/balance",
    "/v1/events?type=nonsense",
  ]) {
    expect((await call(path)).status, path).toBe(400);
  }

  const post = "POST /transaction HTTP/1.1\r\nhost: localhost\r\n";
  const raw = [
    ["\u0000\u0001 nonsense\r\n\r\n", 400],
    ["GET /health HTTP/1.1\r\nhost: a b\r\n\r\n", 400],
    ["GET /%E0%A4%A HTTP/1.1\r\nhost: localhost\r\n\r\n", 404],
    [`${post}x: ${"x".repeat(20_000)}\r\n\r\n`, 431],
    ["GET /health HTTP/1.1\r\nhost: localhost\r\nconnection: upgrade\r\nupgrade: h2c\r\n\r\n", 200],
    [`${post}content-length: 99999999999\r\n\r\n`, 413],
    [`${post}transfer-encoding: chunked\r\n\r\n200000\r\n${"x".repeat(2 ** 20 + 1)}`, 413],
  ];
  for (const [request, status] of raw) expect(await statusOf(url, request), request.slice(0, 70)).toBe(status);
  expect([(await call("/chain/head")).body.height, logged]).toEqual([2, []]);
});

test("a web page gets in only by an allowed origin and name", async () => {
  const { url, call } = await servedChain(undefined, { ...SHARED, allowOrigins: ["https://app.example"] });
  const get = (headers) => statusOf(url, `GET /health HTTP/1.1\r\n${headers}\r\n\r\n`);
  const upgrade = "connection: upgrade\r\nupgrade: websocket";
  const refused = [
    "host: rebound.example",
    "host: localhost.rebound.example:80",
    "host: localhost\r\norigin: null",
    `host: localhost\r\norigin: https://other.example\r\n${upgrade}`,
  ];
  for (const headers of refused) expect(await get(headers), headers).toBe(403);
  for (const host of ["localhost:1", "[::1]:1", "Node.Example"]) expect(await get(`host: ${host}`), host).toBe(200);

  const asking = (origin) => call("/transaction", undefined, { method: "OPTIONS", headers: { origin } });
  const answers = [await asking("https://app.example"), await asking("https://other.example")];
  expect(answers.map(({ status, headers }) => [status, headers.get("access-control-allow-origin")])).toEqual([
    [204, "https://app.example"],
    [403, null],
  ]);
});

describe("tokens", () => {
  test("are not needed on loopback, unless the request came through a proxy", async () => {
    const { call } = await servedChain();
    expect((await call("/v1/faucet", { address: carol.address })).status).toBe(201);
    expect((await call("/info", undefined, { headers: { "x-forwarded-for": "192.0.2.1" } })).status).toBe(401);
  });

  test("are needed by a shared node, for their scopes, until they expire or are revoked", async () => {
    const { call, tokens } = await servedChain(undefined, SHARED);
    const { token } = await tokens.create({ name: "ada", scopes: ["read", "faucet"] });
    const old = await tokens.create({ name: "old", lifetimeMs: 0 });
    const codes = async (init) => {
      const answers = [
        await call("/health", undefined, init),
        await call("/info", undefined, init),
        await call("/metrics", undefined, init),
        await call("/test/faucet", { address: carol.address }, init),
      ];
      return answers.map(({ status }) => status);
    };
    expect(await codes({})).toEqual([200, 401, 401, 404]);
    expect(await codes(bearing(old.token))).toEqual([200, 401, 401, 404]);
    expect(await codes(bearing(token))).toEqual([200, 200, 403, 404]);
    expect(JSON.stringify(await tokens.list())).not.toContain(token);
    await expect(tokens.create({ name: "ada" })).rejects.toMatchObject({ code: "token_exists" });
    await tokens.revoke("ada");
    expect(await codes(bearing(token))).toEqual([200, 401, 401, 404]);
  });

  test("the operator may open a scope and the faucet", async () => {
    const { call } = await servedChain(undefined, { ...SHARED, open: ["faucet"], faucet: true });
    expect([(await call("/v1/faucet", { address: carol.address })).status, (await call("/info")).status]).toEqual([
      201, 401,
    ]);
  });

  test("a logout ends a session, and leaves the token that started it", async () => {
    const { url, tokens, call } = await servedChain(undefined, SHARED);
    const { token } = await tokens.create({ name: "ada" });
    const ctx = contextFor(emptyHome(), { choices: { node: url } });
    await expect(getNodeInfo(ctx)).rejects.toMatchObject({ kind: "denied", code: "token_required" });
    await expect(login(ctx, { username: "bob", secret: token })).rejects.toMatchObject({ code: "login_refused" });
    await login(ctx, { secret: token });
    expect(await loginStatus(ctx)).toMatchObject([{ valid: true, name: "ada", scopes: ["read", "write", "upload"] }]);
    expect((await getNodeInfo(ctx)).height).toBe(2);
    await logout(ctx);

    const session = (await call("/auth/login", { username: "ada", password: token })).body.token;
    expect((await call("/auth/login", { username: "ada", password: session })).status).toBe(401);
    expect((await call("/info", undefined, bearing(session))).status).toBe(200);
    await call("/auth/logout", {}, bearing(session));
    expect((await call("/auth/validate", undefined, bearing(session))).body).toEqual({ valid: false });
  });
});

describe("the rate limit", () => {
  test("allows a burst, refills, and makes a debt be waited off", () => {
    let time = 0;
    const limit = createRateLimit(10, () => time);
    limit.charge("a", 19);
    expect(limit.wait("a")).toBe(0);
    limit.charge("a", 30);
    expect([limit.wait("a"), limit.wait("b")]).toEqual([3, 0]);
    time = 3000;
    expect(limit.wait("a")).toBe(0);
  });

  test("counts each transaction of a batch, and each caller apart", async () => {
    const { call, tokens } = await servedChain(undefined, { rate: 1, trustProxy: true, open: ["read", "write"] });
    const from = (addresses) => ({ headers: { "x-forwarded-for": addresses } });
    await call("/v1/batch", { transactions: Array(500).fill("") }, from("2001:db8::1"));
    const refused = await call("/info", undefined, from("192.0.2.9, 2001:db8::2"));
    expect([refused.status, Number(refused.headers.get("retry-after")) > 100]).toEqual([429, true]);
    const { token } = await tokens.create({ name: "ada" });
    for (const init of [from("192.0.2.9"), bearing(token)])
      expect((await call("/info", undefined, init)).status).toBe(200);
  });
});

test("a fault is logged, and its answer names no path", async () => {
  const { call, sqlite, logged, folder } = await servedChain();
  sqlite.exec("DELETE FROM blocks");
  const { status, body } = await call("/health");
  expect([status, JSON.stringify(body).includes(folder)]).toEqual([500, false]);
  expect(logged).toMatchObject([{ level: "error", route: "/health", code: "ledger_damaged" }]);

  const lines = [];
  createLog(
    () => 0,
    (line) => lines.push(line),
  )("info", "test", { text: "a\n\u009B" });
  expect(lines).toEqual([
    String.raw`{"time":"1970-01-01T00:00:00.000Z","level":"info","event":"test","text":"a\n\u009b"}`,
  ]);
});

test("closing answers the request under way, and then takes no more", async () => {
  const { url, close, sign, balance, call } = await servedChain();
  const body = JSON.stringify({ raw: toBase64(sign(alice, { type: "transfer", to: carol.address, value: 5n }).raw) });
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(
    `POST /v1/transactions HTTP/1.1\r\nhost: localhost\r\nexpect: 100-continue\r\ncontent-length: ${body.length}\r\n\r\n`,
  );
  await once(socket, "readable");
  const closing = close();
  socket.write(body);
  expect(await text(socket)).toContain("201 Created");
  await closing;
  expect(await balance(carol)).toBe(5n);
  await expect(call("/health")).rejects.toThrow("fetch failed");
});
