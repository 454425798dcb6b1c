import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expandDefinition } from "../../src/mcp/config/definition.js";
import { checkPolicy } from "../../src/mcp/config/policy.js";
import { resolveServer } from "../../src/mcp/config/resolve.js";
import { listServers } from "../../src/sdk/servers/health.js";
import { addServer, getServer, removeServer } from "../../src/sdk/servers/manage.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { notesOf, ODD } from "../support/mcp.js";
import { thrown } from "../support/thrown.js";
import { webServer } from "../support/web.js";

test("local beats project, which beats user, also from a folder further down", async () => {
  const user = emptyHome();
  const ctx = contextFor(user);
  for (const scope of ["user", "project", "local"])
    await addServer(ctx, { name: "s", scope, definition: { command: scope } });
  const below = { ...ctx, cwd: join(user.folder, "below") };
  mkdirSync(below.cwd);
  expect((await resolveServer({ ...ctx, cwd: emptyHome().folder }, "s")).command).toBe("user");
  for (const scope of ["local", "project", "user"]) {
    expect((await resolveServer(below, "s")).command).toBe(scope);
    expect((await removeServer(below, "s")).scope).toBe(scope);
  }
  expect(await refusal(resolveServer(ctx, "s"))).toMatchObject({ code: "server_not_found" });
});

test("mcp add never takes a server's option for its own, or an address for a command", async () => {
  const user = emptyHome();
  expect(await user.error("mcp add s program -y thing")).toMatchObject({ exit: 2, code: "ambiguous_option" });
  expect(await user.error("mcp add s program --from thing")).toMatchObject({
    hint: expect.stringContaining("after --"),
  });
  for (const address of ["example.com/mcp", "localhost:3000"])
    expect(await user.error(`mcp add s ${address}`)).toMatchObject({ message: "That address has no scheme." });
  expect(await user.json("mcp add a -e A=b program thing")).toMatchObject({ args: ["thing"] });
  expect(await user.json("mcp add b -- program -y thing")).toMatchObject({ args: ["-y", "thing"] });
});

test("variables are filled in once, and knirv's own secrets never", () => {
  const expand = (args, env = {}) => expandDefinition("s", { command: "x", args }, env).args;
  expect(expand(["${A}/${B:-b}/${C:-c}", "$A", "${D:-}"], { A: "${B}", C: "" })).toEqual(["${B}/b/c", "$A", ""]);
  expect(thrown(() => expand(["${A}"]))).toMatchObject({ message: "s needs the environment variable A." });
  expect(thrown(() => expand(["${KNIRV_PASSWORD}"], { KNIRV_PASSWORD: "x" }))).toMatchObject({ code: "bad_server" });
  const headers = { "X-Key": "${KEY}" };
  expect(
    thrown(() => expandDefinition("s", { url: "https://a.test", headers }, { KEY: "a\r\nHost: b" })),
  ).toMatchObject({ code: "bad_server" });
});

test("a project's server runs only once approved, and needs approval again when it changes", async () => {
  const user = emptyHome();
  const write = (...args) =>
    user.write(".mcp.json", {
      mcpServers: { p: { command: process.execPath, args, env: { NOTES: "notes.txt" } }, broken: 5 },
    });
  write(ODD);
  expect(await user.error("mcp tools p")).toMatchObject({
    exit: 4,
    message: "The project's server p is not approved yet.",
  });
  const listed = await listServers(contextFor(user, { choices: { yes: true } }));
  expect(listed.map(({ status }) => status)).toEqual(["failed", "needs_approval"]);
  expect(notesOf(user)).toEqual([]);
  await user.json("mcp approve p --yes");
  expect(await user.json("mcp tools p")).toHaveLength(6);
  write(ODD, "paged");
  expect(await user.error("mcp tools p")).toMatchObject({ exit: 4, message: expect.stringContaining("has changed") });
});

test("add keeps the rest of the file, hides secrets, and refuses what cannot work", async () => {
  const user = emptyHome();
  const file = user.write("home/mcp.json", '\uFEFF{\r\n  // mine\r\n  "mcpServers": {},\r\n}');
  const web = await webServer((_request, response) => response.writeHead(401).end());
  await user.json([
    "mcp",
    "add",
    "web",
    `${web.url}/?api_key=k-12345678`,
    "-H",
    "Authorization: Bearer ${T}",
    "-H",
    "X-Key: hush",
  ]);
  expect(readFileSync(file, "utf8")).toContain("// mine");
  expect(getServer(contextFor(user), "web")).toMatchObject({
    url: `${web.url}/?api_key=***`,
    headers: { Authorization: "Bearer ${T}", "X-Key": "***" },
  });
  expect(await user.error("mcp tools web", { env: { T: "t" } })).toMatchObject({ exit: 4, code: "server_forbidden" });
  expect(web.requests[0].headers).toMatchObject({ authorization: "Bearer t", "x-key": "hush" });
  const add = (name, definition) => refusal(addServer(contextFor(user), { name, definition }));
  expect(await add("web", { command: "x" })).toMatchObject({ code: "server_exists" });
  expect(await add("../x", { command: "x" })).toMatchObject({ code: "bad_name" });
  expect(await add("ftp", { url: "ftp://a.test" })).toMatchObject({ code: "bad_server" });

  const fresh = emptyHome();
  fresh.write("server.js", "");
  expect(await fresh.json("mcp add s -e KEY=a=b -- node server.js --token abc")).toMatchObject({
    cwd: fresh.folder,
    target: "node server.js --token ***",
  });
  expect(statSync(join(fresh.home, "mcp.json")).mode & 0o777).toBe(0o600);
});

describe("the administrator's policy", () => {
  const policy = {
    allowedMcpServers: [{ serverUrl: "https://*.corp.test/*" }, { serverCommand: ["npx", "-y", "@corp/*", "**"] }],
    deniedMcpServers: [{ serverName: "bad-*" }],
  };
  test.for([
    ["a", { url: "https://docs.corp.test/mcp" }, true],
    ["a", { url: "https://DOCS.corp.test.:443" }, true],
    ["a", { url: "https://x.test/.corp.test/" }, false],
    ["bad-one", { url: "https://docs.corp.test/mcp" }, false],
    ["a", { command: "npx", args: ["-y", "@corp/files", "/srv"] }, true],
    ["a", { command: "npx", args: ["-y", "other", "@corp/files"] }, false],
  ])("%s at %j: %s", ([name, definition, allowed]) => {
    const user = emptyHome();
    const ctx = contextFor(user, { env: { KNIRV_POLICY: user.write("policy.json", policy) } });
    if (allowed) expect(checkPolicy(ctx, name, definition)).toBeUndefined();
    else
      expect(thrown(() => checkPolicy(ctx, name, definition))).toMatchObject({ kind: "denied", code: "server_denied" });
  });

  test("stops every server when it is misspelt", async () => {
    const user = emptyHome();
    const ctx = contextFor(user, { env: { KNIRV_POLICY: user.write("policy.json", { deniedServers: [] }) } });
    expect(await refusal(resolveServer(ctx, "https://a.test/mcp"))).toMatchObject({ code: "bad_policy" });
  });
});
