import { spawn } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = `${ROOT}bin/knirv.js`;
export const WORD_COUNT = `${ROOT}examples/word-count`;
export const EVERYTHING = `${ROOT}node_modules/@modelcontextprotocol/server-everything/dist/index.js`;
export const PASSWORD = "correct horse battery staple";

/** Copies the built program, for a test that alters it, and returns the copy's command. */
export function copyBuild(folder) {
  for (const name of ["bin", "dist", "package.json"]) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  return join(folder, "bin/knirv.js");
}

/** An environment in which knirv sees nothing of the developer's own: no settings, keychain or proxy. */
export function environment(folder, extra = {}) {
  return {
    PATH: process.env.PATH,
    HOME: folder,
    KNIRV_HOME: `${folder}/home`,
    KNIRV_PASSWORD: PASSWORD,
    KNIRV_KEYCHAIN: "off",
    ...extra,
  };
}

/** Starts the built CLI. `output` grows as it runs, and `done` resolves when it has ended. */
export function startKnirv(args, { cwd, env, stdin }) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => undefined);
  if (stdin !== "open") child.stdin.end(stdin);
  const done = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    child.on("close", (code) => resolve({ code, ...output }));
  });
  return { child, output, done };
}
