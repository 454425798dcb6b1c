import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { environment, startKnirv, WORD_COUNT } from "./process.js";

/** Builds once the home that most tests start from a copy of, since each wallet costs a key derivation. */
export default async function setup(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "knirv-test-")));
  const commands = [
    ["wallet", "create", "author"],
    ["wallet", "create", "caller"],
    ["mcp", "register", WORD_COUNT, "--price", "0.5"],
  ];
  for (const args of commands) {
    const { code, stderr } = await startKnirv(args, { cwd: scratch, env: environment(scratch), stdin: "" }).done;
    if (code !== 0) throw new Error(`knirv ${args.join(" ")} failed: ${stderr}`);
  }
  project.provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
