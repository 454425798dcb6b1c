// The entry point of a plugin's thread.
import { parentPort, workerData } from "node:worker_threads";
import { evaluate } from "./evaluate.js";
import type { Job, Report } from "./messages.js";

function report(message: Report): void {
  parentPort?.postMessage(message);
}

report(await evaluate(workerData as Job, (line) => report({ kind: "log", line })));
