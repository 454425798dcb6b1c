import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, inject } from "vitest";
import { environment, startKnirv } from "./process.js";

/** A new folder, removed when the run ends. */
export function scratchFolder(): string {
  return mkdtempSync(join(inject("scratch"), "t-"));
}

/** A command line: a list of words, or a string that is split at its spaces. */
type Line = string | string[];
type Options = { env?: Record<string, string | undefined>; stdin?: string | Uint8Array; cwd?: string };

const words = (line: Line) => (typeof line === "string" ? line.split(" ") : line);

function withJson(line: Line) {
  const all = words(line);
  return all.includes("--") ? all.toSpliced(all.indexOf("--"), 0, "--json") : [...all, "--json"];
}

/** A user with an empty KNIRV_HOME, a working folder, and the password in the environment. */
export function emptyHome() {
  const folder = scratchFolder();
  const env = environment(folder);
  const start = (line: Line, options: Options = {}) =>
    startKnirv(words(line), { cwd: options.cwd ?? folder, env: { ...env, ...options.env }, stdin: options.stdin });
  const run = (line: Line, options?: Options) => start(line, options).done;

  /** Runs with --json, expects success and returns the result. */
  async function json(line: Line, options?: Options) {
    const { code, stdout, stderr } = await run(withJson(line), options);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  /** Runs with --json, expects failure and returns the error with its exit code. */
  async function error(line: Line, options?: Options) {
    const { code, stdout } = await run(withJson(line), options);
    expect(code, stdout).not.toBe(0);
    return { exit: code, ...JSON.parse(stdout).error };
  }

  /** Writes a file in the working folder, as JSON unless it is text or bytes, and returns its full path. */
  function write(name: string, content: unknown): string {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
    return path;
  }

  /** Writes a `js` plugin's folder, and returns its path. */
  function plugin(name: string, code: string, manifest = {}): string {
    write(`${name}/knirv-plugin.json`, { name, version: "1.0.0", runtime: "js", main: "index.js", ...manifest });
    return dirname(write(`${name}/index.js`, code));
  }

  const balance = async (who: string) => (await json(["nrn", "balance", who])).balance;
  return { folder, home: env.KNIRV_HOME, env, start, run, json, error, write, plugin, balance };
}

/** The same, with the wallets `author` (the default, 999.999 NRN) and `caller` (1000 NRN), and word-count at 0.5 NRN. */
export function readyHome() {
  const user = emptyHome();
  cpSync(join(inject("scratch"), "home"), user.home, { recursive: true });
  return user;
}

export type Home = ReturnType<typeof emptyHome>;
