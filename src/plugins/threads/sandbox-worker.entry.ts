// The entry point of a thread that runs `js` and `wasm` plugins, one at a time.
import { parentPort } from "node:worker_threads";
import type { Files } from "../archive.js";
import type { Engine } from "../js/engine.js";
import { limitLog } from "../sandbox.js";
import type { Finished, HttpMessage, Job, Order, Outside, Report } from "./messages.js";

let files: Files = new Map();
let spare: { memoryBytes: number; engine: Promise<Engine> } | undefined;
let requests = 0;
const waiting = new Map<number, (response: HttpMessage) => void>();

// QuickJS takes its clock and its time zone from this thread's `Date`.
const realNow = Date.now;
Date.prototype.getTimezoneOffset = () => 0;

function report(message: Report): void {
  parentPort?.postMessage(message);
}

async function newEngine(memoryBytes: number): Promise<Engine> {
  return (await import("../js/engine.js")).createEngine(memoryBytes);
}

async function run(job: Job): Promise<Finished> {
  const outside: Outside = {
    log: limitLog((line) => report({ kind: "log", line })),
    fetch: (head, body) =>
      new Promise((resolve) => {
        waiting.set(++requests, resolve);
        report({ kind: "request", id: requests, head, body });
      }),
  };
  const { deterministic, limits } = job;
  Date.now = deterministic ? () => deterministic.time : realNow;
  if (job.runtime === "wasm") return (await import("../wasm/execute.js")).execute(job, outside);
  const engine = spare?.memoryBytes === limits.memoryBytes ? spare.engine : newEngine(limits.memoryBytes);
  spare = undefined;
  return (await import("../js/evaluate.js")).evaluate(await engine, job, outside);
}

parentPort?.on("message", (order: Order) => {
  if (order.kind === "response") waiting.get(order.id)?.(order);
  else if (order.kind === "prepare") spare ??= { memoryBytes: order.memoryBytes, engine: newEngine(order.memoryBytes) };
  else {
    files = order.files ?? files;
    void run({ ...order.job, files }).then((finished) => {
      waiting.clear();
      report({ kind: "finished", ...finished });
    });
  }
});
