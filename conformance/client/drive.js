// Plays one client scenario as a user would, through the built command line. The suite gives the server's URL.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const BIN = fileURLToPath(new URL("../../bin/knirv.js", import.meta.url));
const BROWSER = `${process.execPath} ${fileURLToPath(new URL("browser.js", import.meta.url))}`;
const CLIENT_METADATA = "https://conformance-test.local/client-metadata.json";
const MOST_LOGINS = 3;

const scenario = process.env.MCP_CONFORMANCE_SCENARIO;
const context = JSON.parse(process.env.MCP_CONFORMANCE_CONTEXT ?? "{}");
const cwd = mkdtempSync(join(tmpdir(), "knirv-conformance-"));
const env = { PATH: process.env.PATH, HOME: cwd, KNIRV_HOME: cwd, KNIRV_KEYCHAIN: "off", BROWSER };
if (context.client_secret) env.KNIRV_CLIENT_SECRET = context.client_secret;
let logins = 0;

function loginOptions() {
  if (scenario === "auth/basic-cimd") return ["--client-metadata-url", CLIENT_METADATA];
  const grant = scenario.startsWith("auth/client-credentials") ? ["--client-credentials"] : [];
  return context.client_id ? ["--client-id", context.client_id, ...grant] : [];
}

/** Runs `knirv mcp …`, and logs in when that is what it says to do. */
function mcp(...words) {
  const { stdout, stderr } = spawnSync(process.execPath, [BIN, "mcp", ...words, "--json"], {
    cwd,
    env,
    encoding: "utf8",
  });
  process.stderr.write(stderr);
  const result = JSON.parse(stdout);
  if (result.error?.code === "login_required" && logins++ < MOST_LOGINS) {
    mcp("login", "suite", ...loginOptions());
    return mcp(...words);
  }
  if (result.error) throw new Error(`knirv mcp ${words[0]}: ${result.error.message}`);
  return result;
}

/** Something of the right type for each argument that a tool requires. */
function someArguments({ properties = {}, required = [] }) {
  const values = { number: 2, integer: 2, boolean: true, object: {}, array: [] };
  return Object.fromEntries(required.map((name) => [name, values[properties[name]?.type] ?? "text"]));
}

/** The suite starts all scenarios at once. Few may run together, or they starve each other into time-outs. */
async function takeSlot() {
  for (let slot = 0; ; slot = (slot + 1) % availableParallelism()) {
    const path = join(process.env.CONFORMANCE_SLOTS ?? cwd, `slot-${slot}`);
    try {
      mkdirSync(path);
      return path;
    } catch {
      await sleep(100);
    }
  }
}

const slot = await takeSlot();
try {
  mcp("add", "suite", process.argv.at(-1));
  const tools = mcp("tools", "suite");
  const calls =
    context.toolCalls ?? tools.map(({ name, inputSchema }) => ({ name, arguments: someArguments(inputSchema) }));
  for (const call of calls)
    mcp("call", "suite", call.name, "--input", JSON.stringify(call.arguments), "--answers", "{}");
  if (scenario === "http-standard-headers") {
    for (const { uri } of mcp("resources", "suite")) mcp("read", "suite", uri);
    for (const { name } of mcp("prompts", "suite")) mcp("prompt", "suite", name);
  }
} finally {
  for (const folder of [slot, cwd]) rmSync(folder, { recursive: true, force: true });
}
