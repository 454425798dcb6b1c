// The main story, through the real command line, in a home that is removed afterwards.
// Give the path of an installed `knirv` to run that one rather than this checkout's.
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const executable = realpathSync(process.argv[2] ?? new URL("../bin/knirv.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "knirv-demo-"));
const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("KNIRV_"));
const env = { ...Object.fromEntries(inherited), KNIRV_HOME: join(folder, "home"), KNIRV_PASSWORD: randomUUID() };

function run(args, stdio, home = env.KNIRV_HOME) {
  const result = spawnSync(process.execPath, [executable, ...args], {
    cwd: folder,
    env: { ...env, KNIRV_HOME: home },
    stdio,
  });
  if (result.status !== 0) throw new Error(`knirv ${args.join(" ")} exited with ${result.status}`);
  return result.stdout;
}

function show(args, home) {
  console.log(`\n$ knirv ${args.map((word) => word.replace(/^(\w+=)(.* .*)$/, '$1"$2"')).join(" ")}`);
  run(args, "inherit", home);
}

function ask(...args) {
  return JSON.parse(run([...args, "--json"], ["ignore", "pipe", "ignore"]));
}

try {
  cpSync(join(executable, "../../examples/word-count"), join(folder, "examples/word-count"), { recursive: true });
  show(["wallet", "create", "author"]);
  show(["wallet", "create", "caller"]);
  show(["mcp", "register", "examples/word-count", "--price", "0.5"]);
  show(["mcp", "invoke", "word-count", "text=to be or not", "--wallet", "caller"]);
  show(["nrn", "history", "author"]);
  const [record] = ask("audit", "list", "--limit", "1");
  const { verifierKey } = ask("node", "info");
  show(["audit", "receipt", record.id, "--out", "receipt.json"]);
  console.log("\n# In another home, which has no ledger:");
  show(["audit", "verify", "receipt.json", "--key", verifierKey], join(folder, "elsewhere"));
  show(["node", "verify"]);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
