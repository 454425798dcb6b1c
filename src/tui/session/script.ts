import { addAbortSignal } from "node:stream";
import { EXIT_CODES } from "../../cli/exit-codes.js";
import type { Front } from "../../cli/front.js";
import { reportFailure, runCommand } from "../../cli/run.js";
import { invalid } from "../../platform/errors.js";
import { formatBytes, MIB } from "../../platform/limits.js";
import { decodeText } from "../../platform/read-file.js";
import { isUnfinished, wordsOf } from "./lines.js";
import type { Session } from "./session.js";

const MAX_COMMAND_BYTES = MIB;
const NEWLINE = 0x0a;

function checkSize(size: number): void {
  if (size <= MAX_COMMAND_BYTES) return;
  const message = `A command of the script is longer than ${formatBytes(MAX_COMMAND_BYTES)}.`;
  throw invalid("input_too_large", message, "Check its quotes, or give large input as --input @file.");
}

/** Each line as soon as it has arrived, so that a program can hold a conversation through a pipe. */
export async function* linesOf(stdin: NodeJS.ReadStream, signal: AbortSignal): AsyncGenerator<string> {
  let pending = Buffer.alloc(0);
  const decode = (bytes: Buffer): string => decodeText(bytes, "The script").replace(/\n$/, "");
  for await (const chunk of addAbortSignal(signal, stdin) as AsyncIterable<Buffer>) {
    pending = Buffer.concat([pending, chunk]);
    // UTF-16, as Windows PowerShell saves it, has other bytes that look like a line's end. It is decoded whole.
    const wide = pending.subarray(0, 4).includes(0);
    for (let end = pending.indexOf(NEWLINE); end >= 0 && !wide; end = pending.indexOf(NEWLINE)) {
      yield decode(pending.subarray(0, end));
      pending = pending.subarray(end + 1);
    }
    checkSize(pending.length);
  }
  if (pending.length > 0) yield* decode(pending).split("\n");
}

/** Runs commands in turn, and stops at the first that fails, with its exit code. */
export async function runScript(
  session: Session,
  outer: Front,
  lines: AsyncIterable<string> | Iterable<string>,
): Promise<number> {
  const { ctx, root, switches } = session;
  const front = session.frontFor(outer, ctx.signal);

  async function run(command: string, lineNumber: number): Promise<number> {
    let code: number;
    try {
      const words = wordsOf(command, ctx.paths.userHome);
      code = words.length === 0 ? 0 : await runCommand([...switches, ...words], front, root);
      if (session.wantsGuide) throw invalid("no_terminal", "The guide needs a terminal.", "Start it with: knirv shell");
    } catch (error) {
      code = await reportFailure(error, switches, front);
    }
    if (code !== 0) ctx.ui.notice(`The script stopped at line ${lineNumber}.`);
    return code;
  }

  let command: string[] = [];
  let lineNumber = 0;
  for await (const line of lines) {
    if (ctx.signal.aborted) return EXIT_CODES.interrupted;
    lineNumber++;
    command.push(line);
    const text = command.join("\n");
    checkSize(text.length);
    if (isUnfinished(text)) continue;
    const code = await run(text, lineNumber - command.length + 1);
    if (code !== 0 || session.exitCode !== undefined) return session.exitCode ?? code;
    command = [];
  }
  return run(command.join("\n"), lineNumber - command.length + 1);
}
