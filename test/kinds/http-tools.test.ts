import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { updateCapability } from "../../src/sdk/capabilities/register.js";
import { listSecrets, removeSecret, setSecret } from "../../src/sdk/http-tools/secrets.js";
import { market, refusal } from "../support/market.js";
import { webServer } from "../support/web.js";

const echo = () =>
  webServer(async (request, response) => {
    const { method, url, headers } = request;
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ method, url, key: headers.authorization, body: await text(request) }));
  });

test("a Go descriptor's executionPointer gets the input as JSON", async () => {
  const [{ publish, call, lastRecord }, api] = [market(), await echo()];
  const inputSchemaJSON = '{"type":"object","properties":{"n":{"type":"integer"}}}';
  const descriptor = { capabilityType: "TOOL", name: "Price Oracle", gasFeeNRN: 250_000, owner: "", inputSchemaJSON };
  await publish({ ...descriptor, outputSchemaJSON: "", executionPointer: `${api.url}/run` });
  expect(await call("price-oracle", undefined, { assignments: ["n=7"] })).toMatchObject({
    price: "0.25",
    output: { method: "POST", url: "/run", body: '{"n":7}' },
  });
  expect(await lastRecord()).toMatchObject({ interactionType: "TOOL_INVOCATION", status: "success" });
});

test("input stays data in the path, the query and headers", async () => {
  const [{ publish, call }, api] = [market(), await echo()];
  const http = { method: "get", url: `${api.url}/cities/{{city}}?v=1`, headers: { "X-Note": "{{note}}" } };
  await publish({ name: "weather", http });
  expect((await call("weather", { city: "a/b?c#d", q: ["x&y=z", 2], v: 9 })).output.url).toBe(
    "/cities/a%2Fb%3Fc%23d?v=1&q=x%26y%3Dz&q=2",
  );
  for (const input of [{ city: ".." }, { city: "a", note: "x\r\nHost: b" }, {}])
    expect((await refusal(call("weather", input))).code).toBe("bad_input");
  expect(api.requests).toHaveLength(1);
});

test("a secret reaches only its own tool and origin, and neither the ledger nor the output", async () => {
  const [{ publish, call, author, caller, user }, api, other] = [market(), await echo(), await echo()];
  const tool = (name, url, more = {}) => ({
    name,
    http: { url, headers: { Authorization: "Bearer {{secrets.KEY}}" } },
    ...more,
  });
  await publish(tool("paid", api.url));
  await publish(tool("twin", api.url));
  caller.env = { ...caller.env, KEY: "from-the-environment" };
  expect(await refusal(call("paid"))).toMatchObject({ kind: "denied", code: "secret_missing" });

  await setSecret(caller, { capability: "paid", name: "KEY", ask: async () => "s3cret/value\n" });
  expect((await call("paid")).output.key).toBe("Bearer [secret]");
  expect(api.requests[0].headers.authorization).toBe("Bearer s3cret/value");
  expect((await refusal(call("twin"))).code).toBe("secret_missing");
  await updateCapability(author, { descriptor: tool("paid", other.url, { version: "2.0.0" }) });
  expect((await refusal(call("paid"))).code).toBe("secret_missing");
  for (const file of ["ledger.sqlite", "ledger.sqlite-wal"])
    expect(readFileSync(`${user.home}/networks/local/${file}`, "latin1")).not.toContain("s3cret");

  await removeSecret(caller, "paid@1.0.0", "KEY");
  expect(await listSecrets(caller, "paid@1.0.0")).toEqual([
    { capability: "paid.tool", name: "KEY", origin: api.url, set: false },
  ]);
});

test("a credential, a variable or an open host is refused before it is published", async () => {
  const { publish } = market();
  const url = "https://api.invalid/v1";
  for (const [http, problem] of [
    [{ url, headers: { Authorization: "Bearer abc" } }, /"Authorization" looks like a credential/],
    [{ url: `${url}?api_key=abc` }, /"api_key" looks like a credential/],
    [{ url, headers: { "X-Id": "${HOME}" } }, /names a variable/],
    [{ url: "https://{{host}}/v1" }, /host must be written out/],
    [{ url: "https://me:pw@api.invalid/" }, /host must be written out/],
    [{ url: "http://api.invalid/?k={{secrets.K}}" }, /without encryption/],
    [{ url, body: "{{secrets.K}}" }, /not the body/],
  ])
    expect((await refusal(publish({ name: "t", http }))).message).toMatch(problem);
});

test("an error, a hang, a flood or a wrong shape is refunded", async () => {
  const api = await webServer(({ url }, response) => {
    if (url === "/error") response.writeHead(503).end("Back soon");
    if (url === "/flood") response.end("x".repeat(2 ** 20 + 1));
    if (url === "/shape") response.end("[]");
    if (url === "/long") response.setHeader("content-type", "application/json").end('{"id":12345678901234567890}');
  });
  const { publish, call, balance } = market();
  await publish({ name: "t", price: 5, http: { url: `${api.url}/{{to}}` }, outputSchema: { type: "object" } });
  expect((await refusal(call("t", { to: "error" }))).message).toBe(`${api.host} answered with status 503: Back soon`);
  expect((await refusal(call("t", { to: "hang" }, { timeoutMs: 50 }))).code).toBe("timeout");
  expect((await refusal(call("t", { to: "flood" }, { maxOutput: 1 }))).code).toBe("output_too_large");
  expect((await refusal(call("t", { to: "shape" }))).code).toBe("bad_output");
  expect((await refusal(call("t", { to: "long" }))).message).toMatch(/cannot be kept exactly/);
  expect(await balance()).toBe("999.995");
});
