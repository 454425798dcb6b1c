// What the benchmarks share.
import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "../scripts/project.js";

export const KNIRV = [process.execPath, join(root, "bin/knirv.js")];
export const EVERYTHING = join(root, "node_modules/@modelcontextprotocol/server-everything/dist/index.js");

/** Node's options for a process whose profile is wanted. */
export const profiling = process.env.BENCH_PROFILE ? ["--cpu-prof", `--cpu-prof-dir=${process.env.BENCH_PROFILE}`] : [];

export function median(values) {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Gives `work` a throwaway home, and a `run` that starts programs there with nothing of the user's environment. */
export async function inThrowawayHome(work) {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), "kb-")));
  const env = {
    PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
    HOME: cwd,
    KNIRV_HOME: join(cwd, "knirv"),
    KNIRV_KEYCHAIN: "off",
  };
  function run([program, ...args], more = {}) {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd,
      env: { ...env, ...more },
      encoding: "utf8",
      timeout: 1_800_000,
    });
    if (status !== 0) throw new Error(`${args.join(" ")} exited with ${status}: ${stdout}${stderr}`);
    return stdout + stderr;
  }
  const knirv = (line, ...words) =>
    run([...KNIRV, ...line.split(" "), ...words], { KNIRV_PASSWORD: "only for this run" });
  try {
    return await work({ cwd, env, run, knirv });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The median milliseconds of each case. They take turns, so that a busy moment falls on all alike. */
export async function medians(cases, rounds, warmUp = 3) {
  const times = Object.keys(cases).map(() => []);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [index, work] of Object.values(cases).entries()) {
      const start = performance.now();
      await work();
      if (round >= 0) times[index].push(performance.now() - start);
    }
  }
  return Object.fromEntries(Object.keys(cases).map((name, index) => [name, median(times[index])]));
}

/** The most memory that a knirv command holds, in MB, and how many cores it keeps busy. */
export function usageOf({ run }, words) {
  const report =
    'process.on("exit",()=>console.error("USAGE",JSON.stringify({...process.resourceUsage(),up:process.uptime()})))';
  const script = `${report};process.argv.splice(1,0,"knirv");require(${JSON.stringify(KNIRV[1])})`;
  const { maxRSS, userCPUTime, systemCPUTime, up } = JSON.parse(
    /USAGE (.*)/.exec(run([KNIRV[0], "-e", script, "--", ...words]))[1],
  );
  return { megabytes: (maxRSS * 1024) / 1e6, seconds: up, cores: (userCPUTime + systemCPUTime) / 1e6 / up };
}

/** Modules of src/, for a benchmark that works below the command line. They are put where `#dist` resolves. */
export async function loadSource(paths) {
  const outfile = join(root, "dist", `.bench-${process.pid}.mjs`);
  const contents = paths.map((path) => `export * from "./src/${path}.ts";`).join("\n");
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    outfile,
  });
  return import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));
}

/** One line of the report. A row with a target says whether it holds. */
export function row(work, figure, target = "", holds) {
  return `| ${work} | ${figure} | ${target} | ${holds === undefined ? "" : holds ? "yes" : "NO"} |`;
}

export const ms = (value) => `${value.toFixed(value < 10 ? 2 : 0)} ms`;
export const times = (value, base) => `${(value / base).toFixed(2)}×`;
