import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import type { Json } from "../../platform/json.js";
import { makePrivateFolder } from "../../platform/write-file.js";
import { NO_ACCESS, realPath } from "../access.js";
import { extractFiles } from "../extract.js";
import type { Runtime, SandboxChoice } from "../runtimes.js";
import { limitLog, parseOutput, type Run, withinTime } from "../sandbox.js";
import { type Isolation, type Launch, noSandbox } from "./isolation.js";
import { programOf, runnableFiles } from "./program.js";
import { supervise, type Supervised } from "./supervise.js";
import { groupUsage } from "./usage.js";

const TWO_DAYS_MS = 2 * 86_400_000;

/** Without a sandbox too, the program gets only the variables that it was granted, and those that programs need to start. */
function unconfined({ env: { PATH, HOME, SYSTEMROOT, LANG }, platform }: Context): Isolation {
  return ({ program, folder, scratch, access }) => {
    const { command, args, env } = program(folder);
    const base = { PATH, HOME, SYSTEMROOT, LANG, TMPDIR: scratch, PLUGIN_DIR: folder };
    const child = spawn(command, args, { cwd: access.cwd, env: { ...base, ...env }, detached: platform !== "win32" });
    return { child, isReady: () => true, usage: () => groupUsage(child.pid) };
  };
}

async function isolationFor(ctx: Context, choice: SandboxChoice): Promise<Isolation> {
  if (choice.noSandbox) return unconfined(ctx);
  if (ctx.platform === "linux") return (await import("./bubblewrap.js")).bubblewrap(ctx);
  if (ctx.platform === "darwin") return (await import("./seatbelt.js")).seatbelt(ctx);
  throw noSandbox(`there is none for ${ctx.platform}`);
}

async function pipeThrough({ stdin, onOutput, ended }: Supervised, { plugin, input }: Run): Promise<Json> {
  const chunks: Buffer[] = [];
  onOutput((chunk) => chunks.push(chunk));
  stdin.end(`${JSON.stringify(input)}\n`);
  await ended;
  return parseOutput(Buffer.concat(chunks).toString(), plugin);
}

/** Removes what calls left when knirv itself was killed. No call lasts two days. */
async function sweep(ctx: Context, runs: string): Promise<void> {
  for (const path of readdirSync(runs).map((name) => join(runs, name))) {
    const age = ctx.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
    if (age > TWO_DAYS_MS) await rm(path, { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Each call gets a new process, and its own copy of the plugin's files. */
export async function processRuntime(ctx: Context, choice: SandboxChoice): Promise<Runtime> {
  const isolate = await isolationFor(ctx, choice);
  const inNamespace = ctx.platform === "linux" && !choice.noSandbox;
  return async (run) => {
    const { plugin, limits, access = NO_ACCESS } = run;
    const talk = plugin.bundle ? (await import("../bundle/call.js")).callServer : pipeThrough;
    const runs = join(ctx.paths.cache, "runs");
    // A folder must exist to be hidden.
    for (const folder of [ctx.paths.config, ctx.paths.data, runs]) makePrivateFolder(folder);
    await sweep(ctx, runs);
    const root = realPath(mkdtempSync(join(runs, "run-")));
    const [folder, scratch] = [join(root, "plugin"), join(root, "tmp")];
    if (choice.noSandbox) ctx.ui.warn(`${plugin.manifest.name} runs without a sandbox, with all your rights.`);
    try {
      extractFiles(runnableFiles(plugin), folder, plugin.manifest.main);
      mkdirSync(scratch);
      return await withinTime(run, async (over) => {
        const program: Launch["program"] = (inside) => programOf(ctx, plugin, access, inside);
        const launch: Launch = { program, folder, scratch, access, limits, over, log: limitLog(run.log) };
        return talk(supervise(await isolate(launch), launch, inNamespace), run);
      });
    } finally {
      await rm(root, { recursive: true, force: true, maxRetries: 3 }).catch(() =>
        ctx.ui.warn(`${root} was left behind.`),
      );
    }
  };
}
