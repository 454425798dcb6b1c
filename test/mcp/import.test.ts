import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { resolveServer } from "../../src/mcp/config/resolve.js";
import { parseJson } from "../../src/platform/parse-json.js";
import { importServers } from "../../src/sdk/servers/import.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { connectHost, ODD, textIn } from "../support/mcp.js";
import { vectorPath } from "../support/needs.js";

test("hosts' files: Claude Desktop, Claude Code, Cursor and VS Code", async () => {
  const user = emptyHome();
  const ctx = contextFor(user, { env: { API_KEY: "k", TOKEN: "t" }, platform: "linux" });
  const names = async (source) => (await importServers(ctx, { source })).map(({ name, scope }) => `${name} ${scope}`);
  user.write(".config/Claude/claude_desktop_config.json", {
    mcpServers: {
      "My Files": { command: "npx", args: ["-y", "x"], env: { PORT: 1 } },
      off: { command: "x", disabled: true },
      bad: {},
    },
  });
  expect(await names("claude-desktop")).toEqual(["My-Files user"]);
  expect(ctx.said).toHaveLength(2);
  user.write(".claude.json", {
    projects: { [user.folder]: { mcpServers: { here: { type: "sse", url: "https://a.test/sse" } } } },
  });
  expect(await names("claude-code")).toEqual(["here local"]);
  user.write(".cursor/mcp.json", { mcpServers: { c: { url: "https://a.test", headers: { A: "${env:TOKEN}" } } } });
  expect(await names(".cursor/mcp.json")).toEqual(["c user"]);
  user.write(
    ".vscode/mcp.json",
    '{ // mine\n "inputs": [], "servers": { "v": { "type": "stdio", "command": "node", "args": ["${workspaceFolder}/s.js"], "env": { "K": "${input:api-key}" }, }, }, }',
  );
  expect(await names(".vscode/mcp.json")).toEqual(["v user"]);
  expect(await names(".vscode/mcp.json")).toEqual(["v user"]);
  expect(await resolveServer(ctx, "c")).toMatchObject({ headers: { A: "t" } });
  expect(await resolveServer(ctx, "v")).toMatchObject({ args: [`${user.folder}/s.js`], env: { K: "k" } });
  expect(await refusal(names(user.write("other.json", { a: 1 })))).toMatchObject({ code: "no_servers" });
});

describe("publishers' own files", () => {
  test.for([
    ["playwright", undefined, "npx -y @playwright/mcp@0.0.79"],
    ["context7", undefined, "npx -y @upstash/context7-mcp@2.0.2"],
    ["context7", "remote", "https://mcp.context7.com/mcp"],
    ["airtable", undefined, "npx -y airtable-mcp-server"],
    ["airtable", "oci", "docker run -i --rm -e AIRTABLE_API_KEY docker.io/domdomegg/airtable-mcp-server"],
    ["github", undefined, "https://api.githubcopilot.com/mcp/"],
  ])("%s's server.json, from %s", async ([name, from, target], test) => {
    const source = vectorPath(test, `mcp-registry/${name}.server.json`);
    const ctx = contextFor(undefined, { env: { AIRTABLE_API_KEY: "k" } });
    const [added] = await importServers(ctx, { source, from });
    expect(added.target).toBe(target);
    const { env = {}, headers = {} } = await resolveServer(ctx, added.name);
    expect({ ...env, ...headers }).toEqual(name === "airtable" ? { AIRTABLE_API_KEY: "k" } : {});
  });

  test.for([
    ["context7", /^node \S+\/dist\/index.js$/],
    ["file-system-node", /index.js \$\{FILESYSTEM_ALLOWED_DIRECTORIES\}$/],
    ["hello-world-node", /--verbose=false --max-results=10 --config= --workspace=\S+\/Documents$/],
    ["hello-world-uv", /^uv run --directory \S+ src\/server.py$/],
  ])("%s's bundle", async ([name, target], test) => {
    const user = emptyHome();
    const source = user.write(
      "b.mcpb",
      zipSync({ "manifest.json": readFileSync(vectorPath(test, `mcpb/${name}.manifest.json`)) }),
    );
    expect((await importServers(contextFor(user), { source }))[0].target).toMatch(target);
  });
});

test("an imported bundle runs, and one with an escaping path is refused", async () => {
  const user = emptyHome();
  const manifest = {
    name: "Odd One",
    version: "1.0.0",
    server: {
      type: "node",
      entry_point: "s.mjs",
      mcp_config: { command: "node", args: ["${__dirname}/s.mjs", "${user_config.flaws}"] },
    },
    user_config: { flaws: { type: "string", multiple: true, required: true } },
  };
  const files = { "manifest.json": Buffer.from(JSON.stringify(manifest)), "s.mjs": readFileSync(ODD) };
  user.write("odd.mcpb", zipSync(files));
  await user.json("mcp import odd.mcpb --set flaws=banner --set flaws=paged");
  expect(await user.json("mcp tools odd-one")).toHaveLength(3);
  const source = user.write("evil.mcpb", zipSync({ ...files, "../x": new Uint8Array(1) }));
  expect(await refusal(importServers(contextFor(user), { source }))).toMatchObject({ kind: "invalid" });
});

test("install keeps all else in the host's file, makes a backup, and writes an entry that works", async () => {
  const user = readyHome();
  await user.json("udc issue bot --allow word-* --budget 2 --expires 1h");
  const before = '{\n  // mine\n  "theme": "dark",\n  "mcpServers": { "other": { "command": "x" } },\n}\n';
  const file = user.write(".cursor/mcp.json", before);
  const { backup } = await user.json("mcp install cursor --as bot");
  expect(readFileSync(backup, "utf8")).toBe(before);
  const after = readFileSync(file, "utf8");
  expect(after).toContain("// mine");
  expect(after).not.toContain(user.env.KNIRV_PASSWORD);
  const { theme, mcpServers } = parseJson(after, file);
  expect([theme, mcpServers.other, mcpServers.knirv.env]).toEqual([
    "dark",
    { command: "x" },
    { KNIRV_HOME: user.home },
  ]);
  expect((await user.json("mcp install cursor --as bot")).backup).toBeUndefined();

  const host = await connectHost("v1", { user, flags: mcpServers.knirv.args.slice(3).join(" ") });
  expect(textIn(await host.callTool({ name: "word-count", arguments: { text: "a b" } }))).toContain('"words":2');
  user.write(".claude.json", "{ broken");
  expect(await user.error("mcp install claude-code --as bot")).toMatchObject({ exit: 2, code: "bad_syntax" });
  expect(readFileSync(join(user.folder, ".claude.json"), "utf8")).toBe("{ broken");
});
