import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { emptyHome } from "../support/home.js";
import { ROOT } from "../support/process.js";
import { webServer } from "../support/web.js";

const BROWSER = `${process.execPath} ${ROOT}conformance/client/browser.js`;

/** A protected MCP server and its authorization server, whose refresh tokens work once. */
async function protectedServer(metadata = {}) {
  const state = { issued: 0, access: "", refresh: "", challenge: "", grants: [] };
  const { url } = await webServer(async (request, response) => {
    const json = (body, status = 200) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const [{ pathname, searchParams }, body] = [new URL(request.url, url), await text(request)];
    if (pathname.includes("protected-resource")) return json({ resource: `${url}/mcp`, authorization_servers: [url] });
    if (pathname.includes("authorization-server")) {
      const ends = {
        authorization_endpoint: `${url}/authorize`,
        token_endpoint: `${url}/token`,
        registration_endpoint: `${url}/register`,
      };
      return json({
        issuer: url,
        ...ends,
        response_types_supported: ["code"],
        code_challenge_methods_supported: ["S256"],
        ...metadata,
      });
    }
    if (pathname === "/register") return json({ ...JSON.parse(body), client_id: "dynamic" }, 201);
    if (pathname === "/authorize") {
      state.challenge = searchParams.get("code_challenge");
      return response
        .writeHead(302, { location: `${searchParams.get("redirect_uri")}?code=c&state=${searchParams.get("state")}` })
        .end();
    }
    if (pathname === "/token") {
      const form = Object.fromEntries(new URLSearchParams(body));
      const valid = {
        authorization_code:
          createHash("sha256")
            .update(form.code_verifier ?? "")
            .digest("base64url") === state.challenge,
        refresh_token: form.refresh_token === state.refresh,
        client_credentials: request.headers.authorization === `Basic ${btoa("ci:hush")}`,
      };
      state.grants.push(form.grant_type);
      if (!valid[form.grant_type]) return json({ error: "invalid_grant" }, 400);
      [state.access, state.refresh] = [`a${++state.issued}`, `r${state.issued}`];
      return json({ access_token: state.access, refresh_token: state.refresh, token_type: "Bearer" });
    }
    if (request.headers.authorization !== `Bearer ${state.access}`)
      return response.writeHead(401, { "www-authenticate": "Bearer" }).end();
    const { id, method } = JSON.parse(body);
    const results = {
      "server/discover": { supportedVersions: ["2026-07-28"], capabilities: { tools: {} } },
      "tools/list": { tools: [] },
    };
    json({
      jsonrpc: "2.0",
      id,
      result: { ...results[method], resultType: "complete", ttlMs: 0, cacheScope: "private" },
    });
  });
  const user = emptyHome();
  await user.json(`mcp add s ${url}/mcp`);
  return { state, user };
}

test("a browser login is kept privately, refreshed once by parallel commands, and ended by logout", async () => {
  const { state, user } = await protectedServer();
  expect(await user.error("mcp tools s")).toMatchObject({
    exit: 4,
    code: "login_required",
    hint: "Run: knirv mcp login s",
  });
  expect(await user.json("mcp login s", { env: { BROWSER } })).toMatchObject({ storedIn: "file" });
  const folder = join(user.home, "tokens");
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([0o600]);

  state.access = "expired";
  expect(await Promise.all([1, 2, 3, 4].map(() => user.json("mcp tools s")))).toEqual([[], [], [], []]);
  expect(state.grants).toEqual(["authorization_code", "refresh_token"]);
  expect(await user.json("mcp logout s")).toEqual({ name: "s", loggedOut: true });
  expect(await user.error("mcp tools s")).toMatchObject({ code: "login_required" });
});

test("a headless login takes the pasted address, and turns away a forged return", async () => {
  const { user } = await protectedServer();
  const { child, output, done } = user.start("mcp login s --headless", { stdin: "open" });
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain("paste");
  const page = /http:\S+/.exec(output.stderr)[0];
  const end = (await fetch(page, { redirect: "manual" })).headers.get("location");
  expect((await fetch(end.replace(/state=.*/, "state=forged"))).status).toBe(400);
  child.stdin.write(`${end}\n`);
  expect((await done).code).toBe(0);
  expect(await user.json("mcp tools s")).toEqual([]);
});

test("client credentials need no browser, and renew themselves", async () => {
  const { state, user } = await protectedServer();
  const login = "mcp login s --client-credentials --client-id ci";
  expect(await user.error(login, { env: { KNIRV_CLIENT_SECRET: "wrong" } })).toMatchObject({
    exit: 4,
    code: "login_failed",
  });
  await user.json(`${login} --client-secret-file ${user.write("secret.txt", "hush\r\n")}`);
  state.access = "expired";
  expect(await user.json("mcp tools s")).toEqual([]);
  expect(new Set(state.grants)).toEqual(new Set(["client_credentials"]));
});

test("a login page that is no web page is never opened", async () => {
  const { user } = await protectedServer({ authorization_endpoint: "file:///bin/sh" });
  expect(await user.error("mcp login s", { env: { BROWSER } })).toMatchObject({ exit: 4, code: "unsafe_url" });
});
