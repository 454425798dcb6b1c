import { describe, expect, test } from "vitest";
import { backoffMs } from "../../src/remote/http/failover.js";
import { MAX_ANSWER_BYTES } from "../../src/remote/http/request.js";
import { callApi } from "../../src/sdk/network/api.js";
import { addNetwork } from "../../src/sdk/network/profiles.js";
import { networkStatus } from "../../src/sdk/network/status.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { type Reply, serve } from "../support/http.js";

function clientOf(node: string, network = {}) {
  const user = emptyHome();
  user.write("home/settings.json", { network });
  /** Each call is a command of its own, with nothing in memory from the last. */
  const command = (overrides = {}) => contextFor(user, { choices: { node }, ...overrides });
  const get = (overrides = {}, request = {}) =>
    callApi(command(overrides), { service: "node", path: "/x", ...request });
  return { user, command, get };
}

const replies = (...list: Reply[]) => serve(() => list.shift() ?? { json: "ok" });

describe("retries", () => {
  test("a 5xx and a dropped connection are tried again", async () => {
    const server = await replies({ status: 502 }, "drop", { status: 500 });
    expect((await clientOf(server.url).get()).json).toBe("ok");
    expect(server.seen).toHaveLength(4);
  });

  test("backoff doubles, has jitter and stops growing", () => {
    const range = (attempt) => [0, 255].map((byte) => backoffMs({ random: () => Uint8Array.of(byte) }, attempt));
    expect([0, 1, 2, 20].map(range)).toEqual([
      [50, 100],
      [100, 200],
      [200, 400],
      [2500, 5000],
    ]);
  });

  test("Retry-After is waited for, unless it is too long", async () => {
    const server = await replies({ status: 429, headers: { "retry-after": "1" } });
    const started = performance.now();
    await clientOf(server.url).get();
    expect(performance.now() - started).toBeGreaterThan(990);

    const later = new Date(Date.now() + 3_600_000).toUTCString();
    const busy = await serve(() => ({ status: 429, headers: { "retry-after": later } }));
    await expect(clientOf(busy.url).get()).rejects.toMatchObject({ kind: "unreachable", code: "rate_limited" });
    expect(busy.seen).toHaveLength(1);
  });

  test("a POST that may have arrived is not repeated", async () => {
    const server = await replies("drop");
    await expect(clientOf(server.url).get({}, { body: {} })).rejects.toMatchObject({ code: "outcome_unknown" });
    expect(server.seen).toHaveLength(1);
  });

  test("silence ends in a time-out, and an interruption ends the wait", async () => {
    const server = await serve(() => "hang");
    await expect(clientOf(server.url, { timeout: 1, retries: 0 }).get()).rejects.toMatchObject({ code: "timeout" });

    const stop = new AbortController();
    server.server.once("request", () => stop.abort());
    const waiting = clientOf(server.url, { timeout: 600 }).get({ signal: stop.signal });
    await expect(waiting).rejects.toMatchObject({ kind: "interrupted" });
  });

  test("failover moves on, and stays with the endpoint that works", async () => {
    const [bad, good] = [await serve(() => ({ status: 503 })), await replies()];
    const ctx = clientOf(`${bad.url},${good.url}`).command();
    for (const path of ["/a", "/b"]) await callApi(ctx, { service: "node", path });
    expect([bad, good].map(({ seen }) => seen.map(({ path }) => path))).toEqual([["/a"], ["/a", "/b"]]);
  });
});

describe("the breaker", () => {
  test("is remembered between commands for its cool-down, and then lets one request try", async () => {
    let status = 500;
    const server = await serve(() => ({ status }));
    const { get } = clientOf(server.url, { retries: 0, failures: 2, cooldown: 600 });
    const after = (seconds) => ({ now: () => Date.now() + seconds * 1000 });

    for (const code of ["server_error", "server_error", "breaker_open"]) {
      await expect(get()).rejects.toMatchObject({ kind: "unreachable", code });
    }
    expect(server.seen).toHaveLength(2);
    await expect(get(after(601))).rejects.toMatchObject({ code: "server_error" });
    await expect(get(after(602))).rejects.toMatchObject({ code: "breaker_open" });
    status = 200;
    await get(after(1300));
    await get(after(1301));
    expect(server.seen).toHaveLength(5);
  });

  test("recovers in a process that stays open", async () => {
    const server = await replies({ status: 500 });
    let skew = 0;
    const ctx = clientOf(server.url, { retries: 0, failures: 1, cooldown: 600 }).command({
      now: () => Date.now() + skew,
    });
    const get = () => callApi(ctx, { service: "node", path: "/" });
    await expect(get()).rejects.toMatchObject({ code: "server_error" });
    await expect(get()).rejects.toMatchObject({ code: "breaker_open" });
    skew = 601_000;
    expect((await get()).status).toBe(200);
  });

  test.each([400, 401, 404, 429])("is not tripped by %i", async (status) => {
    const server = await serve(() => ({ status }));
    const { get } = clientOf(server.url, { retries: 0, failures: 1 });
    for (let count = 0; count < 3; count++) await expect(get()).rejects.toThrow(`answered ${status}`);
    expect(server.seen).toHaveLength(3);
  });

  test("shows in the status, whose test closes it once the endpoint is back", async () => {
    let status = 503;
    const server = await serve(({ path }) => ({ status: path === "/health" ? status : 404 }));
    const { user } = clientOf("", { failures: 1, cooldown: 600 });
    await addNetwork(contextFor(user), { name: "n", urls: [server.url], services: [`graph=${server.url}/`] });
    const other = await serve(() => ({ status }));
    const ctx = contextFor(user, { choices: { profile: "n" }, env: { KNIRV_GRAPH_URL: other.url } });
    const graph = async () => (await networkStatus(ctx)).services.at(-1);
    expect(await graph()).toMatchObject({ service: "graph", url: other.url, state: "down", breaker: "open" });
    status = 200;
    expect(await graph()).toMatchObject({ state: "up", breaker: "closed", latencyMs: expect.any(Number) });
  });
});

describe("what a server sends", () => {
  test("a redirect is not followed", async () => {
    const elsewhere = await replies();
    const server = await replies({ status: 307, headers: { location: elsewhere.url } });
    await expect(clientOf(server.url).get()).rejects.toMatchObject({ code: "redirected" });
    expect(elsewhere.seen).toEqual([]);
  });

  test("an answer has a greatest size and depth", async () => {
    const server = await replies(
      { body: Buffer.alloc(MAX_ANSWER_BYTES + 1) },
      { body: "[".repeat(9999) + "]".repeat(9999) },
    );
    const { get } = clientOf(server.url, { timeout: 600 });
    await expect(get()).rejects.toThrow("larger than 64 MiB");
    expect((await get()).json).toBeUndefined();
  });
});

test("HTTP_PROXY is used unless NO_PROXY exempts the host", async () => {
  const [server, proxy] = [await replies(), await serve(() => ({ json: "proxied" }))];
  const { get } = clientOf(server.url);
  expect((await get({ env: { HTTP_PROXY: proxy.url } })).json).toBe("proxied");
  expect(proxy.seen[0].path).toBe(`${server.url}/x`);
  expect((await get({ env: { http_proxy: proxy.url, NO_PROXY: "127.0.0.1" } })).json).toBe("ok");
  await expect(get({ env: { HTTP_PROXY: "socks5://u:secret@127.0.0.1:1" } })).rejects.toThrow(
    /^HTTP_PROXY is not an http/,
  );
});
