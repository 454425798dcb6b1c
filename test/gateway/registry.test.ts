import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { issueCertificate, revokeCertificate } from "../../src/sdk/agents/issue.js";
import { listRecords } from "../../src/sdk/audit/records.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { createGatewayToken, revokeGatewayTokens } from "../../src/sdk/gateway/tokens.js";
import { market } from "../support/market.js";
import { connectHost, startGateway, textIn } from "../support/mcp.js";

async function withAgent(allow = ["*"], budget = "10") {
  const stall = market();
  const issue = (agent, globs) => issueCertificate(stall.caller, { agent, allow: globs, budget, expires: "1h" });
  await issue("bot", allow);
  return { ...stall, issue };
}

const count = { name: "word-count", arguments: { text: "to be or not" } };
const names = async (host) => (await host.listTools()).tools.map(({ name }) => name);

describe.for(["v1", "v2", "2026"])("the official client, %s, over stdio", (kind) => {
  test("uses tools, prompts and resources, each paid and recorded", async () => {
    const { user, publish, balance, lastRecord } = await withAgent();
    await publish({ name: "greet", template: "Hello {{who}}", price: "1" });
    await publish(undefined, { file: user.write("logo.bin", Buffer.from([0, 1, 2])), name: "logo" });
    const before = Number(await balance());
    const host = await connectHost(kind, { user, flags: "--as bot" });
    expect(await names(host)).toEqual(["word-count"]);
    const result = await host.callTool(count);
    expect(result.structuredContent.words).toBe(4);
    expect(await lastRecord()).toMatchObject({
      id: result._meta["knirv/recordId"],
      status: "success",
      issuer: expect.any(String),
    });

    expect((await host.listPrompts()).prompts).toMatchObject([
      { name: "greet", arguments: [{ name: "who", required: true }] },
    ]);
    expect((await host.getPrompt({ name: "greet", arguments: { who: "you" } })).messages[0].content.text).toBe(
      "Hello you",
    );
    const [{ uri }] = (await host.listResources()).resources;
    expect((await host.readResource({ uri })).contents).toMatchObject([
      { uri: "knirv://logo.resource/", blob: "AAEC" },
    ]);

    const refused = await host.callTool({ name: "word-count", arguments: { text: 5 } });
    expect([refused.isError, textIn(refused)]).toEqual([true, expect.stringContaining('"text" must be string')]);
    await expect(host.callTool({ name: "word-cont", arguments: {} })).rejects.toThrow('Did you mean "word-count"?');
    expect(before - Number(await balance())).toBeCloseTo(1.503, 6);
  });
});

test("twenty calls at once at 1 NRN against a budget of 5.5: exactly five run", async () => {
  const { user, author } = await withAgent(["one"], "5.5");
  await registerCapability(author, { source: user.plugin("one", "export default () => 1"), price: "1" });
  const hosts = await Promise.all(["v1", "2026"].map((kind) => connectHost(kind, { user, flags: "--as bot" })));
  const results = await Promise.all(
    Array.from({ length: 20 }, (_, index) => hosts[index % 2].callTool({ name: "one", arguments: {} })),
  );
  const refused = results.filter(({ isError }) => isError);
  expect(refused.map((result) => result._meta["knirv/error"].code)).toEqual(Array(15).fill("budget_exceeded"));
  expect(textIn(refused[0])).toMatch(/0\.495 NRN left of its budget of 5\.5 NRN\.\nChoose something cheaper/);
  expect(await listRecords(author, { capability: "one", type: "PLUGIN_EXECUTION" })).toHaveLength(5);
});

test.for(["v2", "2026"])("a %s host is told when the registry or its certificate changes", async (kind) => {
  const { user, author, caller } = await withAgent(["word-*"]);
  const host = await connectHost(kind, await startGateway(user, "--as bot"));
  let notices = 0;
  host.setNotificationHandler("notifications/tools/list_changed", () => void notices++);
  if (kind === "2026") await host.listen({ toolsListChanged: true });
  for (const name of ["other", "word-two"])
    await registerCapability(author, { source: user.plugin(name, "export default () => 1") });
  await expect.poll(() => notices, { timeout: 30_000 }).toBeGreaterThan(0);
  expect(await names(host)).toEqual(["word-count", "word-two"]);
  expect((await host.callTool({ name: "other", arguments: {} }))._meta["knirv/error"].code).toBe("not_permitted");
  await revokeCertificate(caller, "bot");
  expect((await host.callTool(count))._meta["knirv/error"].code).toBe("certificate_revoked");
  expect(await names(host)).toEqual([]);
});

test("names fit, are unique, and stay with whoever had them first", async () => {
  const { user, author } = await withAgent();
  const plugin = user.plugin("p", "export default () => 1");
  for (const request of [
    { name: "word-count", type: "TOOL" },
    { name: "long", id: `${"x".repeat(100)}.tool`, type: "TOOL" },
    { name: "é", id: "a b/é" },
  ])
    await registerCapability(author, { source: plugin, ...request });
  const { tools } = await (await connectHost("v2", { user, flags: "--allow *" })).listTools();
  expect(new Set(tools.map(({ name }) => name).filter((name) => /^[\w-]{1,64}$/.test(name))).size).toBe(4);
  expect(tools.find(({ name }) => name === "word-count")._meta["knirv/capability"]).toBe("word-count.resource");
});

test("search mode offers three tools, and only what is permitted through them", async () => {
  const { user, publish } = await withAgent(["word-*"]);
  await publish({ name: "secret-words", description: "Counts words too", template: "x" });
  const host = await connectHost("2026", { user, flags: "--as bot --search" });
  const use = (name, input) => host.callTool({ name, arguments: input });
  expect(await names(host)).toEqual(["search", "describe", "invoke"]);
  expect((await use("search", { query: "words" })).structuredContent.results).toMatchObject([
    { id: "word-count.resource", price: "0.5" },
  ]);
  expect((await use("describe", { id: "word-count" })).structuredContent.inputSchema.required).toEqual(["text"]);
  expect((await use("invoke", { id: "word-count", input: { text: "a b" } })).structuredContent.words).toBe(2);
  expect(
    (await use("invoke", { id: "word-count", input: { text: "" }, maxPrice: "0.1" }))._meta["knirv/error"].code,
  ).toBe("price_too_high");
  expect((await use("invoke", { id: "secret-words" }))._meta["knirv/error"].code).toBe("not_permitted");
});

test("over stdio, only protocol is printed, and the gateway ends with its host", async () => {
  const { user, author } = await withAgent();
  await registerCapability(author, {
    source: user.plugin("slow", 'export default () => { console.log("running"); for (;;); }'),
    price: "1",
  });
  const { child, output, done } = user.start("mcp serve --as bot", { stdin: "open" });
  const send = (id, method, params) => child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id, method, params })}\n`);
  send(1, "initialize", { protocolVersion: "2024-11-05", capabilities: {}, clientInfo: { name: "raw", version: "1" } });
  child.stdin.write("not json\n");
  send(2, "tools/call", { name: "slow", arguments: {} });
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain("running");
  child.stdin.end();
  const { code, stdout } = await done;
  expect([code, JSON.parse(stdout).result.protocolVersion]).toEqual([0, "2024-11-05"]);
  expect((await listRecords(author, { limit: 1 }))[0]).toMatchObject({
    capabilityID: "slow.resource",
    status: "failed",
  });
});

test("HTTP checks Host and Origin, and demands tokens once others can reach it", async () => {
  const { user, caller, issue } = await withAgent(["word-*"]);
  await issue("other", ["nothing"]);
  expect(await user.error("mcp serve --http 0 --host 0.0.0.0 --as bot")).toMatchObject({
    exit: 4,
    code: "token_required",
  });
  const [{ token }, { token: others }] = [
    await createGatewayToken(caller, "bot"),
    await createGatewayToken(caller, "other"),
  ];
  const { url } = await startGateway(user, "--allow-host gateway.test", { env: { KNIRV_PASSWORD: "" } });
  const status = (headers, body = '{"jsonrpc":"2.0","id":1,"method":"ping"}') =>
    new Promise((resolve) =>
      request(url, { method: "POST", headers: { ...headers, "content-type": "application/json" } }, (response) =>
        resolve(response.resume().statusCode),
      ).end(body),
    );
  const authorization = `Bearer ${token}`;
  expect(await status({})).toBe(401);
  expect(await status({ authorization, host: "evil.test" })).toBe(403);
  expect(await status({ authorization, origin: "https://evil.test" })).toBe(403);
  expect(await status({ authorization }, "[".repeat(1000) + "]".repeat(1000))).toBe(400);

  const [mine, theirs] = [await connectHost("v1", { url, token }), await connectHost("2026", { url, token: others })];
  expect([await names(mine), await names(theirs)]).toEqual([["word-count"], []]);
  expect((await mine.callTool(count)).structuredContent.words).toBe(4);
  expect(await status({ authorization: `Bearer ${others}`, "mcp-session-id": mine.transport.sessionId })).toBe(404);
  await revokeGatewayTokens(caller, "other");
  await issue("bot", ["*"]);
  expect([await status({ authorization }), await status({ authorization: `Bearer ${others}` })]).toEqual([401, 401]);
});
