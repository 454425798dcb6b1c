// The entry point of the command line, and the only part of it that touches `process`.
import { homedir } from "node:os";
import { codeOf, interrupted, invalid, toKnirvError } from "../platform/errors.js";
import { formatBytes, MAX_TEXT_BYTES } from "../platform/limits.js";
import { findPaths } from "../platform/paths.js";
import { createResources } from "../platform/resources.js";
import { EXIT_CODES } from "./exit-codes.js";
import type { Host } from "./front.js";
import { runCommand } from "./run.js";
import { createStreamFront } from "./stream-front.js";

const interruption = new AbortController();
let stdinTaken = false;
let outputFailure: unknown;

/** The first signal lets a running call be recorded as failed and refunded. A second does not wait. */
function onSignal(): void {
  if (interruption.signal.aborted) process.exit(EXIT_CODES.interrupted);
  interruption.abort(interrupted());
}

function onOutputError(error: unknown): void {
  // A reader that has seen enough, as `head` has, is no failure.
  if (codeOf(error) !== "EPIPE") outputFailure ??= error;
  interruption.abort(interrupted());
}

async function readStdin(): Promise<Uint8Array> {
  if (stdinTaken) {
    throw invalid(
      "stdin_taken",
      "Standard input can carry only one thing.",
      "Give the other in a file, as with --password-file.",
    );
  }
  stdinTaken = true;
  const { addAbortSignal } = await import("node:stream");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of addAbortSignal(interruption.signal, process.stdin) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_TEXT_BYTES)
      throw invalid("input_too_large", `Standard input is larger than ${formatBytes(MAX_TEXT_BYTES)}.`, "Send less.");
  }
  return Buffer.concat(chunks);
}

const machine = { env: { ...process.env }, cwd: process.cwd(), platform: process.platform };
// The copy above keeps them. Without these, no child process can inherit them by accident.
delete process.env.KNIRV_PASSWORD;
delete process.env.KNIRV_TOKEN;

const host: Host = {
  atExit(restore) {
    process.on("exit", restore);
    return () => void process.off("exit", restore);
  },
  onStrayError(report) {
    process.on("uncaughtException", report);
    return () => void process.off("uncaughtException", report);
  },
  // The whole group stops, as it would for the terminal's own Ctrl-Z, so that a parent such as npx does too.
  suspend: () => void (process.platform !== "win32" && process.kill(0, "SIGTSTP")),
};

const resources = createResources();
const front = createStreamFront(
  {
    ...machine,
    paths: findPaths({ ...machine, userHome: homedir() }),
    resources,
    signal: interruption.signal,
    now: Date.now,
    random: (length) => crypto.getRandomValues(new Uint8Array(length)),
    readStdin,
  },
  process,
  host,
);

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, onSignal);
process.stdout.on("error", onOutputError);
process.stderr.on("error", () => undefined);

async function main(): Promise<void> {
  process.exitCode = await runCommand(process.argv.slice(2), front);
  await resources.release().catch((error: unknown) => front.ui({ verbose: false }).warn(toKnirvError(error).message));
  if (outputFailure === undefined) return;
  await front.showError(toKnirvError(outputFailure, "standard output"), { verbose: false });
  process.exitCode = EXIT_CODES.failed;
}

// If a bug leaves the command waiting for nothing, the process must not end as a success.
process.exitCode = EXIT_CODES.failed;
void main();
