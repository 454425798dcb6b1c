import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Job, Verdict } from "./job.js";

/** Executing takes about as long as checking, and only one thread can execute, so more would stand idle. */
const MOST_THREADS = Math.min(availableParallelism() - 1, 3);
const IDLE_MS = 10_000;

interface Thread {
  waiting: ((verdicts: Verdict[]) => void)[];
  post(job: Job): void;
}

const threads = new Set<Thread>();
let isBroken = MOST_THREADS < 1;

/** It keeps the process alive only while it has a job, and ends when it has had none for a while. */
function startThread(): Thread {
  const worker = new Worker(createRequire(import.meta.url).resolve("#dist/signatures"), { env: {}, execArgv: [] });
  const thread: Thread = {
    waiting: [],
    post(job) {
      worker.ref();
      worker.postMessage(job);
    },
  };
  const idle = setTimeout(
    () => thread.waiting.length === 0 && threads.delete(thread) && void worker.terminate(),
    IDLE_MS,
  ).unref();
  worker.on("message", (verdicts: Verdict[]) => {
    thread.waiting.shift()?.(verdicts);
    if (thread.waiting.length > 0) return;
    worker.unref();
    idle.refresh();
  });
  worker.on("error", () => (isBroken = true));
  worker.on("exit", () => {
    threads.delete(thread);
    for (const answer of thread.waiting.splice(0)) answer([]);
  });
  threads.add(thread);
  return thread;
}

/** Runs a job on another core. If that cannot be done there are no verdicts, and the caller checks for itself. */
export function runOnThread(job: Job): Promise<Verdict[]> {
  return new Promise((resolve) => {
    if (isBroken) return resolve([]);
    try {
      const [least] = [...threads].toSorted((first, second) => first.waiting.length - second.waiting.length);
      const thread = least && (least.waiting.length === 0 || threads.size >= MOST_THREADS) ? least : startThread();
      thread.post(job);
      thread.waiting.push(resolve);
    } catch {
      isBroken = true;
      resolve([]);
    }
  });
}
