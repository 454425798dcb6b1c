import { on, once } from "node:events";
import { get } from "node:http";
import { createInterface } from "node:readline";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { openLocalLedger } from "../../src/ledger/local.js";
import { describeEntry } from "../../src/sdk/node/lookup.js";
import { entryQuery } from "../../src/ledger/queries/log.js";
import { watchGateway } from "../../src/sdk/events/gateway.js";
import { subscribeEvents } from "../../src/sdk/events/subscribe.js";
import { requestFaucet } from "../../src/sdk/nrn/faucet.js";
import { openServed } from "../../src/sdk/node/served.js";
import { alice, bob, carol, fixedWorld, openChain, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { proxyTo } from "../support/http.js";
import { servedChain, serveHere } from "../support/served-chain.js";

const pay = { type: "transfer", to: carol.address, value: 1n };

async function openStream(url: string, headers = {}) {
  const request = get(url, { headers, agent: false }).on("error", () => undefined);
  onTestFinished(() => void request.destroy());
  return (await once(request, "response"))[0].on("error", () => undefined);
}

async function take(items, count: number) {
  const taken = [];
  for await (const item of items) if (taken.push(item) === count) break;
  return taken;
}

async function* idsOf(stream) {
  for await (const line of createInterface(stream).on("error", () => undefined))
    if (line.startsWith("data: ")) yield JSON.parse(line.slice(6)).index;
}

test("server-sent events resume from Last-Event-ID, and include another process's writes", async () => {
  const { url, send, folder } = await servedChain();
  const other = await openLocalLedger(fixedWorld("other"), folder);
  onTestFinished(() => other.close());
  const [fresh, resumed, filtered] = [
    await openStream(`${url}/v1/events`),
    await openStream(`${url}/knirvroot/v1/events?after=0`, { "last-event-id": "1" }),
    await openStream(`${url}/v1/events?after=0&type=capability,transfer`),
  ];
  await send(alice, toolIntent(alice));
  await other.faucet(carol.address, 1n);
  expect(await take(idsOf(fresh), 2)).toEqual([3, 4]);
  await send(bob, pay);
  expect(await take(idsOf(resumed), 4)).toEqual([2, 3, 4, 5]);
  expect(await take(idsOf(filtered), 2)).toEqual([3, 5]);
});

test("a reader that stalls is read for no further, and is dropped", async () => {
  const entry = await (await openChain()).ledger.read(entryQuery, { index: 1 });
  const ctx = contextFor();
  const served = await openServed(ctx, {});
  const endless = { read: 0 };
  async function* follow({ signal }) {
    // The bound only ends a test that fails: it is some hundreds of megabytes of events.
    while (!signal.aborted && endless.read < 500_000) yield { ...entry, index: ++endless.read };
  }
  const { url, call } = await serveHere(ctx, { ...served, ledger: { ...served.ledger, follow } }, { heartbeatMs: 100 });
  (await openStream(`${url}/v1/events`)).pause();
  const socket = new WebSocket(`${url}/v1/events`).on("error", () => undefined);
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  socket.pause();
  await vi.waitFor(async () => expect((await call("/metrics")).body).toContain("knirv_event_streams 0"), 60_000);
  expect(endless.read).toBeLessThan(100_000);
});

test("a stream ends when its token is revoked", async () => {
  const { url, tokens } = await servedChain(undefined, { open: [], heartbeatMs: 20 });
  const { token } = await tokens.create({ name: "ada" });
  expect((await openStream(`${url}/v1/events`)).statusCode).toBe(401);
  expect(String(await once(new WebSocket(`${url}/v1/events`), "error"))).toContain("401");
  const stream = await openStream(`${url}/v1/events`, { authorization: `Bearer ${token}` });
  expect(stream.statusCode).toBe(200);
  await tokens.revoke("ada");
  await once(stream.resume(), "end");
});

test("the gateway's WebSocket speaks the original's messages", async () => {
  const { url, send } = await servedChain();
  const socket = new WebSocket(`${url}/gateway/ws`);
  const messages = on(socket, "message");
  const next = async () => JSON.parse((await messages.next()).value[0]);
  await once(socket, "open");
  const ask = (message) => (socket.send(JSON.stringify(message)), next());
  expect(await ask({ type: "ping" })).toMatchObject({ type: "pong" });
  expect(await ask({ type: "get_metrics" })).toMatchObject({ type: "metrics", metrics: { total_requests: 0 } });
  expect(await ask({ type: "dance" })).toMatchObject({ type: "error", error: { code: "bad_request" } });
  expect(await ask({ type: "subscribe", service: "knirvroot" })).toEqual({ type: "subscribed", service: "knirvroot" });
  const { txHash } = await send(alice, pay);
  expect(await next()).toMatchObject({ type: "event", event: { type: "transfer", txHash } });
  socket.send("x".repeat(5000));
  expect((await once(socket, "close"))[0]).toBe(1009);

  const watching = watchGateway(contextFor(emptyHome(), { choices: { node: url } }), ["knirvgraph"]);
  expect(await take(watching, 1)).toEqual([{ type: "subscribed", service: "knirvgraph" }]);
  const unknown = watchGateway(contextFor(emptyHome(), { choices: { node: url } }), ["nothing"]);
  await expect(unknown.next()).rejects.toMatchObject({ kind: "invalid", code: "refused" });
});

describe("a subscription", () => {
  test("to the local ledger misses nothing from the moment it is made, and ends on its signal", async () => {
    const [ctx, stop] = [contextFor(), new AbortController()];
    const events = await subscribeEvents(ctx, { types: ["faucet"], signal: stop.signal });
    const { txHash } = await requestFaucet(ctx, { to: carol.address, amount: "2" });
    expect((await events.next()).value).toMatchObject({ index: 1, type: "faucet_txn", txHash, value: "2" });
    const waiting = events.next();
    stop.abort();
    expect((await waiting).done).toBe(true);
    await expect(subscribeEvents(ctx, { types: ["tranfser"] })).rejects.toMatchObject({
      hint: expect.stringContaining('"transfer"'),
    });
  });

  test.each(["sse", "websocket"])(
    "over %s outlasts a restart of the node, with no gap or repeat",
    async (transport) => {
      const operator = contextFor();
      const served = await openServed(operator, {});
      const grant = () => served.ledger.faucet(carol.address, 1n);
      const node = await serveHere(operator, served);
      const events = await subscribeEvents(contextFor(emptyHome(), { choices: { node: node.url } }), { transport });
      await grant();
      expect((await events.next()).value).toEqual(describeEntry(await served.ledger.read(entryQuery, { index: 1 })));
      await node.close();
      await grant();
      const rest = take(events, 2);
      await serveHere(operator, served, { port: Number(new URL(node.url).port) });
      await grant();
      expect((await rest).map(({ index }) => index)).toEqual([2, 3]);
    },
  );

  test("refuses a stream that skips or forges an event", async () => {
    const { url, ledger } = await servedChain();
    const event = describeEntry(await ledger.read(entryQuery, { index: 2 }));
    for (const [lie, code] of [
      [event, "bad_answer"],
      [{ ...event, index: 1, raw: event.raw.replace(/.{8}$/, "AAAAAAAA") }, "unproven"],
    ]) {
      const answer = { headers: { "content-type": "text/event-stream" }, body: `data: ${JSON.stringify(lie)}\n\n` };
      const proxy = await proxyTo(url, ({ path }) => (path.startsWith("/v1/events") ? answer : undefined));
      const events = await subscribeEvents(contextFor(emptyHome(), { choices: { node: proxy.url } }), { after: 0 });
      await expect(events.next()).rejects.toMatchObject({ code });
    }
  });
});
