import type { ChildProcess } from "node:child_process";
import { kill } from "node:process";
import type { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { failed, messageOf } from "../../platform/errors.js";
import { outOfMemory, pluginFailed, tooMuchOutput } from "../sandbox.js";
import { errorStream, OUT_OF_MEMORY, withLastWords } from "../stderr.js";
import { type Launch, noSandbox, type Started } from "./isolation.js";

const MAX_PROCESSES = 128;
const WATCH_INTERVAL_MS = 20;
/** The shell's status for a program or an interpreter that is not there. */
const NOT_FOUND = 127;

/** A running program, held to its limits. */
export interface Supervised {
  stdin: Writable;
  onOutput(take: (chunk: Buffer) => void): void;
  /** Resolves once it has ended well and all its output is in. Rejects when it fails or passes a limit. */
  ended: Promise<void>;
}

function killGroup(child: ChildProcess): void {
  try {
    if (child.pid !== undefined) kill(-child.pid, "SIGKILL");
  } catch {
    // The group is gone, or this is Windows, which has none.
    child.kill("SIGKILL");
  }
}

async function watch({ usage }: Started, { limits, over }: Launch): Promise<never> {
  for (;;) {
    await sleep(WATCH_INTERVAL_MS, undefined, { signal: over });
    const { memoryBytes, processes } = await usage();
    if (memoryBytes > limits.memoryBytes) throw outOfMemory(limits);
    if (processes > MAX_PROCESSES)
      throw failed(
        "too_many_processes",
        `The plugin started more than ${MAX_PROCESSES} processes.`,
        "Tell its author.",
      );
  }
}

/** Watches a child until the call is over, and then ends it with all that it started. */
export function supervise(started: Started, launch: Launch, confined: boolean): Supervised {
  const [{ child }, { limits, over }] = [started, launch];
  const stderr = errorStream(launch.log);
  let [written, closed] = [0, false];
  function stop(): void {
    if (!closed) killGroup(child);
    for (const stream of child.stdio) stream?.destroy();
  }

  const ended = new Promise<void>((resolve, reject) => {
    // A program may well end without reading its input.
    child.stdin.on("error", () => undefined);
    child.stderr.on("data", stderr.write);
    child.stdout.on(
      "data",
      ({ length }: Buffer) => (written += length) > limits.outputBytes && reject(tooMuchOutput(limits)),
    );
    child.on("error", (error) => reject(pluginFailed(`it could not be started (${messageOf(error)}).`)));
    // What it left running would hold its output open. A namespace ends those by itself.
    child.on("exit", () => confined || killGroup(child));
    child.on("close", (status, signal) => {
      closed = true;
      const tail = stderr.end();
      if (!started.isReady()) return reject(noSandbox(`it did not start (${tail})`));
      if (status === 0) return resolve();
      if (OUT_OF_MEMORY.test(tail)) return reject(outOfMemory(limits));
      const missing = status === NOT_FOUND ? ", so a program that it needs is not among the system's own" : "";
      reject(
        pluginFailed(
          withLastWords(signal ? `it was ended by ${signal}` : `it exited with status ${status}${missing}`, tail),
        ),
      );
    });
    watch(started, launch).catch(reject);
  });
  if (over.aborted) stop();
  else over.addEventListener("abort", stop);
  return { stdin: child.stdin, onOutput: (take) => void child.stdout.on("data", take), ended };
}
