import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { interrupted, messageOf } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { outOfMemory, parseOutput, pluginFailed, type Run, timedOut, tooMuchOutput } from "../sandbox.js";
import type { Job, Report } from "./messages.js";

/** QuickJS recurses on the thread's own stack, which must outlast the limit that QuickJS enforces. */
const THREAD_STACK_MB = 32;

/** Runs a `js` plugin on a thread of its own, which can be ended whatever the plugin is doing. */
export async function runJs({ plugin, input, limits, signal, log }: Run): Promise<Json> {
  signal.throwIfAborted();
  const job: Job = { files: plugin.files, main: plugin.manifest.main, input: JSON.stringify(input), limits };
  const worker = new Worker(createRequire(import.meta.url).resolve("#dist/js-worker"), {
    workerData: job,
    env: {},
    execArgv: [],
    resourceLimits: { stackSizeMb: THREAD_STACK_MB },
  });
  const finished = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  try {
    const json = await new Promise<string>((resolve, reject) => {
      timer = setTimeout(() => reject(timedOut(limits)), limits.timeoutMs);
      signal.addEventListener("abort", () => reject(interrupted()), { signal: finished.signal });
      worker.on("error", (error) => reject(pluginFailed(messageOf(error))));
      worker.on("exit", () => reject(pluginFailed("its sandbox ended without a result.")));
      worker.on("message", (report: Report) => {
        if (report.kind === "log") log(report.line);
        else if (report.kind === "output") resolve(report.json);
        else if (report.kind === "threw") reject(pluginFailed(report.reason));
        else reject(report.kind === "memory" ? outOfMemory(limits) : tooMuchOutput(limits));
      });
    });
    return parseOutput(json);
  } finally {
    clearTimeout(timer);
    finished.abort();
    await worker.terminate();
  }
}
