import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { MIB } from "../../platform/limits.js";
import { NO_ACCESS } from "../access.js";
import { outOfMemory, parseOutput, pluginFailed, type Run, tooMuchOutput, withinTime } from "../sandbox.js";
import type { Finished, HttpMessage, Order, Report } from "./messages.js";
import { park, poolOf, startThread, type Thread } from "./pool.js";

/** Ending a thread is the only sure way to give a large memory back at once. */
const MAX_REUSED_BYTES = 64 * MIB;

function runJob(ctx: Context, thread: Thread, run: Run, over: AbortSignal): Promise<Finished> {
  const { plugin, limits, deterministic } = run;
  const { worker } = thread;
  const access = (deterministic ? undefined : run.access) ?? NO_ACCESS;
  const order = (message: Order): void => void (over.aborted || worker.postMessage(message));
  async function answer(request: HttpMessage): Promise<void> {
    const { fetchForPlugin } = await import("./fetch.js");
    order({ kind: "response", ...(await fetchForPlugin(ctx, request, { hosts: access.hosts, limits, signal: over })) });
  }

  return new Promise((resolve, reject) => {
    const onError = (error: unknown): void => reject(pluginFailed(messageOf(error)));
    const onExit = (): void => reject(pluginFailed("its sandbox ended without a result."));
    const onReport = (report: Report): void => {
      if (report.kind === "log") run.log(report.line);
      else if (report.kind === "request") answer(report).catch(reject);
      else resolve(report);
    };
    worker.on("error", onError).on("exit", onExit).on("message", onReport).ref();
    over.addEventListener("abort", () => worker.off("error", onError).off("exit", onExit).off("message", onReport));
    const runtime = plugin.manifest.runtime === "wasm" ? "wasm" : "js";
    order({
      kind: "job",
      job: { runtime, main: plugin.manifest.main, input: JSON.stringify(run.input), limits, access, deterministic },
      files: thread.files === plugin.files ? undefined : plugin.files,
    });
    thread.files = plugin.files;
  });
}

/** Runs a `js` or `wasm` plugin on a thread, which can be ended whatever the plugin is doing. */
export async function runOnThread(ctx: Context, run: Run): Promise<Json> {
  const pool = await poolOf(ctx);
  run.signal.throwIfAborted();
  // The thread that has waited longest is the likeliest to have its sandbox made.
  const thread = pool.idle.shift() ?? startThread(pool);
  let reusable = false;
  try {
    const { outcome, memoryBytes } = await withinTime(run, (over) => runJob(ctx, thread, run, over));
    reusable = memoryBytes <= MAX_REUSED_BYTES && outcome.kind !== "memory";
    if (outcome.kind === "output") return parseOutput(outcome.json, run.plugin);
    if (outcome.kind === "threw") throw pluginFailed(outcome.reason);
    throw outcome.kind === "memory" ? outOfMemory(run.limits) : tooMuchOutput(run.limits);
  } finally {
    if (!(reusable && park(pool, thread, run.limits.memoryBytes))) {
      await thread.worker.terminate();
      if (pool.busy && pool.capacity > 0 && pool.idle.length === 0)
        park(pool, startThread(pool), run.limits.memoryBytes);
    }
    pool.busy = true;
  }
}
