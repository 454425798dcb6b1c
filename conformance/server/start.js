import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const BIN = fileURLToPath(new URL("../../bin/knirv.js", import.meta.url));
const SERVER = fileURLToPath(new URL("test-server.js", import.meta.url));

/** Starts the built gateway in a home of its own, as an agent with a budget, in front of the test server. */
export async function startGateway() {
  const cwd = mkdtempSync(join(tmpdir(), "knirv-conformance-"));
  const env = { PATH: process.env.PATH, HOME: cwd, KNIRV_HOME: join(cwd, "home"), KNIRV_KEYCHAIN: "off" };
  const knirv = (...words) =>
    execFileSync(process.execPath, [BIN, ...words], {
      cwd,
      env: { ...env, KNIRV_PASSWORD: "only for this run" },
      stdio: "pipe",
    });
  knirv("wallet", "create", "issuer");
  knirv("udc", "issue", "suite", "--allow", "test-*", "--budget", "10", "--expires", "1h");
  knirv("mcp", "add", "test", "--", process.execPath, SERVER);

  const words = ["mcp", "serve", "--as", "suite", "--server", "test", "--http", "0", "--json"];
  const gateway = spawn(process.execPath, [BIN, ...words], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(gateway, "close").then(() => rmSync(cwd, { recursive: true, force: true }));
  const stop = () => (gateway.kill(), closed);

  let printed = "";
  for await (const line of createInterface(gateway.stdout)) {
    printed += line;
    const url = /"url": ?"([^"]+)"/.exec(printed)?.[1];
    if (url) return { url, stop };
  }
  throw new Error(`The gateway did not start: ${printed}`);
}
