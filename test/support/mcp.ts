import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport as OldStdio } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport as OldHttp } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished } from "vitest";
import { addServer } from "../../src/sdk/servers/manage.js";
import { contextFor } from "./context.js";
import type { Home } from "./home.js";
import { BIN, ROOT } from "./process.js";

export const ODD = `${ROOT}test/support/odd-server.js`;
export const TEST_SERVER = `${ROOT}conformance/server/test-server.js`;
export const real = (name: string) => `${ROOT}node_modules/@modelcontextprotocol/server-${name}/dist/index.js`;

/** Adds a Node script as one of the user's servers. */
export function addScript(user: Home, name: string, args: string[], env = {}) {
  const definition = { command: process.execPath, args, env: { NOTES: join(user.folder, "notes.txt"), ...env } };
  return addServer(contextFor(user), { name, definition, replace: true });
}

/** What the odd server has noted, a line for each event. */
export function notesOf(user: Home): string[] {
  const path = join(user.folder, "notes.txt");
  return existsSync(path) ? readFileSync(path, "utf8").trim().split("\n") : [];
}

/** The odd server's processes that still run. One that has ended but is not yet reaped does not. */
export function survivors(user: Home): number[] {
  const pids = notesOf(user).flatMap((line) => (line.startsWith("pid ") ? [Number(line.slice(4))] : []));
  expect(pids.length).toBeGreaterThan(0);
  return pids.filter((pid) => {
    try {
      process.kill(pid, 0);
      return !existsSync("/proc") || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  });
}

/** A gateway on HTTP, for the length of one test. */
export async function startGateway(user: Home, flags: string, options = {}) {
  const running = user.start(`mcp serve --http 0 --json ${flags}`.trim(), options);
  onTestFinished(async () => void (running.child.kill(), await running.done));
  await expect.poll(() => running.output.stdout, { timeout: 60_000, interval: 20 }).toContain("}");
  const { url, error } = JSON.parse(running.output.stdout);
  expect(error).toBeUndefined();
  return { ...running, url };
}

/** The official client: `v1`, or `v2` speaking 2025, or `2026`. It reaches a URL, or starts `knirv mcp serve <flags>`. */
export async function connectHost(
  kind: "v1" | "v2" | "2026",
  target: { url: string; token?: string } | { user: Home; flags: string },
  { capabilities = {}, prepare = (_client) => {} } = {},
) {
  const info = { name: "test-host", version: "1" };
  const versionNegotiation = { mode: kind === "2026" ? { pin: "2026-07-28" } : "legacy" };
  const client =
    kind === "v1" ? new OldClient(info, { capabilities }) : new Client(info, { capabilities, versionNegotiation });
  prepare(client);
  onTestFinished(() => client.close());
  if ("url" in target) {
    const requestInit = { headers: target.token ? { authorization: `Bearer ${target.token}` } : {} };
    await client.connect(
      new (kind === "v1" ? OldHttp : StreamableHTTPClientTransport)(new URL(target.url), { requestInit }),
    );
    return client;
  }
  const { KNIRV_PASSWORD, ...rest } = target.user.env;
  const env = target.flags.includes("--as") ? rest : { ...rest, KNIRV_PASSWORD };
  const args = [BIN, "mcp", "serve", ...target.flags.split(" ").filter(Boolean)];
  const start = { command: process.execPath, args, env, cwd: target.user.folder, stderr: "ignore" };
  await client.connect(new (kind === "v1" ? OldStdio : StdioClientTransport)(start));
  return client;
}

export const textIn = (result) => result.content.map((block) => block.text).join("\n");
