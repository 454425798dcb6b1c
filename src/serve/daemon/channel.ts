// The daemon and its clients exchange JSON, one message a line. The daemon speaks first.
import { readlinkSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { dirname } from "node:path";
import type { Environment } from "../../platform/context.js";
import { type ErrorKind, KnirvError, toKnirvError } from "../../platform/errors.js";
import { isPrivateFolder } from "../../platform/scratch.js";

/** How long a daemon has to greet. One that is stuck must not hold up a command. */
const GREETING_MS = 2000;

export interface Greeting {
  build: string;
  pid: number;
  startedAt: number;
  idleMs: number;
  commands: number;
  servers: number;
}

export interface Order {
  argv: readonly string[];
  cwd: string;
  env: Environment;
  terminal: boolean;
  /** Whether the client has a user to ask. */
  prompts: boolean;
}

export type SentError = { kind: ErrorKind; code: string; message: string; hint: string; trace?: string | undefined };

/** `id` asks for an answer. */
export type Use = { use: string; args: unknown[]; id?: number | undefined };

export type FromDaemon = { greeting: Greeting } | { started: true } | Use | { exitCode: number };
export type FromClient =
  { run: Order } | { stop: true } | { interrupt: true } | { id: number; value?: unknown; error?: SentError };

export interface Channel<Out, In> {
  socket: Socket;
  send(message: Out): void;
  /** The next message, or `undefined` once the other side has gone. */
  next(): Promise<In | undefined>;
}

export function channelOf<Out, In>(socket: Socket): Channel<Out, In> {
  const lines: string[] = [];
  let [rest, closed, wake] = ["", false, (): void => undefined];
  socket.setEncoding("utf8").on("error", () => undefined);
  socket.on("close", () => ((closed = true), wake()));
  socket.on("data", (text: string) => {
    const [first = "", ...more] = text.split("\n");
    rest += first;
    for (const line of more) rest = (lines.push(rest), line);
    wake();
  });
  return {
    socket,
    send: (message) => void socket.write(`${JSON.stringify(message)}\n`),
    async next() {
      while (lines.length === 0 && !closed) await new Promise<void>((resolve) => (wake = resolve));
      const line = lines.shift();
      return line === undefined ? undefined : (JSON.parse(line) as In);
    },
  };
}

export function sentError(cause: unknown): SentError {
  const error = toKnirvError(cause);
  const { kind, code, message, hint } = error;
  return { kind, code, message, hint, trace: error.cause instanceof Error ? error.cause.stack : undefined };
}

export function receivedError({ kind, code, message, hint, trace }: SentError): KnirvError {
  return new KnirvError(kind, code, message, hint, { cause: trace });
}

function linkTarget(path: string): string {
  try {
    return readlinkSync(path);
  } catch {
    return path;
  }
}

export interface Reached {
  channel: Channel<FromClient, FromDaemon>;
  greeting: Greeting;
}

/** The daemon at `path`, or `undefined` if none answers. */
export async function reach(path: string, patienceMs = GREETING_MS): Promise<Reached | undefined> {
  const target = linkTarget(path);
  // A client sends its password, and anyone could have made a temporary folder again after it was cleared.
  if (target !== path && !isPrivateFolder(dirname(target), process.getuid?.())) return undefined;
  const channel = channelOf<FromClient, FromDaemon>(connect(target));
  const timer = setTimeout(() => channel.socket.destroy(), patienceMs);
  const first = await channel.next().catch(() => undefined);
  clearTimeout(timer);
  if (first && "greeting" in first) return { channel, greeting: first.greeting };
  channel.socket.destroy();
  return undefined;
}
