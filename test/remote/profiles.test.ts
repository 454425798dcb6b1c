import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseEndpoint } from "../../src/remote/http/service.js";
import { isLocalNetwork } from "../../src/sdk/ledger.js";
import { callApi } from "../../src/sdk/network/api.js";
import { login, loginStatus, logout } from "../../src/sdk/network/auth.js";
import { discoverServices } from "../../src/sdk/network/discover.js";
import { addNetwork, listNetworks, removeNetwork, switchNetwork } from "../../src/sdk/network/profiles.js";
import { serviceOf } from "../../src/sdk/network/services.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { serve } from "../support/http.js";
import { originalNode } from "../support/original.js";

describe("profiles", () => {
  test("are added, chosen and removed", async () => {
    const user = emptyHome();
    const ctx = contextFor(user, { choices: { yes: true } });
    await addNetwork(ctx, { name: "team", urls: ["https://A.example/", "localhost:8545"] });
    await expect(addNetwork(ctx, { name: "team", urls: ["https://b.example"] })).rejects.toMatchObject({
      code: "network_exists",
    });
    await expect(switchNetwork(ctx, "taem")).rejects.toMatchObject({
      kind: "not_found",
      hint: expect.stringContaining('"team"'),
    });
    await switchNetwork(ctx, "team");
    expect(listNetworks(ctx)).toMatchObject([
      { name: "local", current: false },
      { name: "team", current: true, urls: ["https://a.example", "http://localhost:8545"] },
    ]);
    expect([ctx, contextFor(user, { choices: { profile: "local" } })].map(isLocalNetwork)).toEqual([false, true]);
    await expect(removeNetwork(contextFor(user), "team")).rejects.toMatchObject({ code: "consent_required" });
    await removeNetwork(ctx, "team");
    expect(listNetworks(ctx)).toMatchObject([{ name: "local", current: true }]);
  });

  test.each([
    [{ name: "local" }, "bad_network_name"],
    [{ name: "__proto__" }, "bad_network_name"],
    [{ urls: [] }, "missing_argument"],
    [{ urls: ["ftp://a.example"] }, "bad_url"],
    [{ services: ["graph"] }, "bad_service"],
    [{ key: "nonsense" }, "bad_network"],
    [{ retries: 999 }, "bad_network"],
  ])("refuse %o", async (fields, code) => {
    const adding = addNetwork(contextFor(), { name: "n", urls: ["https://a.example"], ...fields });
    await expect(adding).rejects.toMatchObject({ kind: "invalid", code });
  });

  test("a password in a URL is refused without being repeated", () => {
    for (const url of ["https://ada:hunter2@a.example", "ada:hunter2@a example"]) {
      expect(() => parseEndpoint(url)).toThrow(/^(?!.*hunter2)/);
    }
  });

  test("a service takes its URL and limits from the most particular place", () => {
    const user = emptyHome();
    const services = {
      knirvgraph: { urls: ["https://graph.example"], timeout: 60 },
      gateway: { urls: ["https://gate.example"] },
    };
    user.write("home/networks.json", { networks: { n: { urls: ["https://node.example"], timeout: 2, services } } });
    user.write("home/settings.json", { network: { profile: "n", timeout: 5, retries: 7 } });
    const ctx = contextFor(user, { env: { KNIRV_CHAIN_URL: "https://chain.example" } });
    expect(["knirvroot", "graph", "nexus", "chain"].map((name) => serviceOf(ctx, name))).toMatchObject([
      { urls: ["https://node.example"], timeoutMs: 2000, retries: 7 },
      { urls: ["https://graph.example"], timeoutMs: 60_000 },
      { urls: ["https://gate.example/knirvnexus"] },
      { urls: ["https://chain.example"] },
    ]);
    expect(() => serviceOf(ctx, "grpah")).toThrow('no service "grpah"');
  });
});

test("discovery adds services, but not the node, and sends them no token", async () => {
  const [gateway, graph, user] = [await originalNode(), await serve(() => ({ json: 1 })), emptyHome()];
  gateway.gateway.services = {
    knirvroot: { url: graph.url, is_healthy: true },
    knirvgraph: { url: graph.url, is_healthy: true, last_check: "2026-01-01T00:00:00Z" },
    odd: { url: "file:///x" },
  };
  const ctx = contextFor(user, { choices: { profile: "n" }, env: { KNIRV_TOKEN: "secret" } });
  await addNetwork(ctx, { name: "n", urls: [gateway.url] });
  expect(await discoverServices(ctx, { save: true })).toMatchObject([
    { name: "node", saved: false },
    { name: "graph", healthy: true, saved: true },
  ]);
  expect(ctx.said).toEqual([expect.stringContaining("left out")]);
  expect(graph.seen).toEqual([]);

  await callApi(ctx, { service: "graph", path: "nrv/errors?a=1", query: ["type=a&b c"] });
  expect(graph.seen[0].path).toBe("/nrv/errors?a=1&type=a%26b+c");
  expect([gateway, graph].map(({ seen }) => seen[0].headers.authorization)).toEqual(["Bearer secret", undefined]);
});

test("a login to a gateway is kept for its origin alone, until the logout", async () => {
  const [gateway, other, user] = [await originalNode({ prefix: "/knirvroot" }), await serve(() => ({})), emptyHome()];
  const ctx = contextFor(user, { choices: { node: `${gateway.url}/knirvroot` } });
  await expect(login(ctx, { username: "ada", secret: "wrong" })).rejects.toMatchObject({ code: "login_refused" });
  await expect(login(ctx, { secret: "made-up" })).rejects.toMatchObject({ kind: "denied", code: "bad_token" });
  await expect(login(ctx, { secret: "two\r\nlines" })).rejects.toMatchObject({ kind: "invalid" });
  await expect(login(ctx, { username: "ada" })).rejects.toMatchObject({ code: "missing_option" });

  await login(ctx, { username: "ada", secret: "open sesame" });
  expect(await loginStatus(ctx)).toEqual([{ origin: gateway.url, source: "login", valid: true }]);
  await callApi(ctx, { service: "node", path: "/info" });
  await callApi({ ...ctx, choices: { node: other.url } }, { service: "node", path: "/info" });
  expect([gateway, other].map(({ seen }) => seen.at(-1).headers.authorization)).toEqual([
    "Bearer session-of-ada",
    undefined,
  ]);

  expect(await logout(ctx)).toEqual([{ origin: gateway.url, removed: true }]);
  expect(gateway.gateway.sessions.size).toBe(0);
  expect(await loginStatus(ctx)).toEqual([{ origin: gateway.url, source: "none" }]);
});

test("init offers the Go CLI's settings, imports them once, and leaves the API key behind", async () => {
  const user = emptyHome();
  user.write("go-wallets/my key.json", "11".repeat(32));
  user.write(
    ".knirv.yaml",
    `node_url: http://localhost:8080/
wallet_directory: ~/go-wallets
knirv: { services: { knirvgraph: { url: "http://localhost:7080" }, knirvnexus: { url: "http://localhost:1", enabled: false } } }
ai: { provider: OpenAI, model: some-model, api_key: sk-not-to-be-copied }`,
  );
  const offer = await user.run("init");
  expect(offer.stderr).toContain("knirv init --import");
  expect(listNetworks(contextFor(user))).toHaveLength(1);

  const results = async () =>
    (await user.json("init --import")).imported.map(({ name, result }) => `${name} ${result}`);
  expect(await results()).toEqual([
    "imported imported",
    "knirvgraph imported",
    "ai.provider imported",
    "ai.model imported",
    "ai.api_key skipped",
    "my-key imported",
  ]);
  expect(listNetworks(contextFor(user))[1]).toMatchObject({
    urls: ["http://localhost:8080"],
    services: { graph: ["http://localhost:7080"] },
  });
  expect(JSON.parse(readFileSync(`${user.home}/settings.json`, "utf8"))).toEqual({
    ai: { provider: "openai", model: "some-model" },
  });
  expect((await results()).filter((line) => line.endsWith(" imported"))).toEqual([]);
});
