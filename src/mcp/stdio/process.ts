// Loads nothing of the MCP SDK, so that a server starts while that loads.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { deferred } from "../../platform/async.js";
import type { Context } from "../../platform/context.js";
import { codeOf, type KnirvError, messageOf, unreachable } from "../../platform/errors.js";
import { isObject, type JsonObject } from "../../platform/json.js";
import { formatBytes, KIB } from "../../platform/limits.js";
import { secretsOf } from "../config/display.js";
import type { Server } from "../config/resolve.js";
import { MAX_MESSAGE_BYTES } from "../results.js";
import { serverEnvironment } from "./environment.js";
import { adopt } from "./family.js";

const KEPT_STDERR = 2 * KIB;
const SHOWN_LINES = 12;
/** A grandchild can hold the pipes open after the server has gone. */
const DRAIN_MS = 100;

export interface ServerProcess {
  pid: number | undefined;
  send(message: object): void;
  onMessage?: (message: JsonObject) => void;
  /** Resolves, with what to tell the user, when the process has ended for any reason. */
  ended: Promise<KnirvError>;
  /** The end of its standard error, as a paragraph for a message. Empty if it said nothing. */
  lastWords(): string;
  close(): Promise<void>;
}

/** A banner may share a line with the first message. */
function parseLine(line: string): JsonObject | undefined {
  for (const start of new Set([0, line.indexOf('{"')])) {
    try {
      const message: unknown = start < 0 ? undefined : JSON.parse(line.slice(start));
      if (isObject(message) && message.jsonrpc === "2.0") return message;
    } catch {
      // It is not JSON from there.
    }
  }
  return undefined;
}

function lineSplitter(onLine: (line: string) => void, onOverflow: () => void): (chunk: Buffer) => void {
  let [parts, size]: [Buffer[], number] = [[], 0];
  return (chunk) => {
    let start = 0;
    for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
      onLine(Buffer.concat([...parts, chunk.subarray(start, end)]).toString());
      [parts, size, start] = [[], 0, end + 1];
    }
    parts.push(chunk.subarray(start));
    size += chunk.length - start;
    if (size <= MAX_MESSAGE_BYTES) return;
    [parts, size] = [[], 0];
    onOverflow();
  };
}

function cannotStart({ name, command, cwd }: Server, error: unknown): KnirvError {
  const missing = cwd !== undefined && !existsSync(cwd) ? `its folder ${cwd} is gone` : `there is no ${command}`;
  const cause = codeOf(error) === "ENOENT" ? missing : messageOf(error);
  return unreachable("server_not_started", `${name} did not start: ${cause}.`, `Check it: knirv mcp get ${name}`);
}

export async function startProcess(
  ctx: Context,
  server: Server,
  debug: (text: string) => void,
): Promise<ServerProcess> {
  const { name, command = "", args = [], cwd } = server;
  const windows = ctx.platform === "win32";
  // On Windows npx is a batch file, which only a shell can start, with quoting of its own.
  const start = windows ? ((await import("cross-spawn")).default as unknown as typeof spawn) : spawn;
  const options = { cwd, env: serverEnvironment(ctx.env, server.env), detached: !windows, windowsHide: true };
  const child = await Promise.resolve()
    .then(() => start(command, args, options))
    .catch((error: unknown) => Promise.reject(cannotStart(server, error)));
  const endFamily = adopt(child, ctx.platform);
  const hide = (text: string): string => secretsOf(server).reduce((sofar, one) => sofar.replaceAll(one, "***"), text);

  let stderr = "";
  const { promise: ended, resolve: end } = deferred<KnirvError>();
  const running: ServerProcess = {
    pid: child.pid,
    ended,
    send: (message) => void child.stdin.write(`${JSON.stringify(message)}\n`),
    lastWords() {
      const lines = hide(stderr).trimEnd().split("\n").slice(-SHOWN_LINES);
      return stderr.trim() === "" ? "" : ` The end of its standard error:\n${lines.join("\n")}`;
    },
    async close() {
      await endFamily();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    },
  };

  const stop = (what: string): void => {
    const hint = `Check how it is started: knirv mcp get ${name}`;
    end(unreachable("server_exited", `${name} ${what}.${running.lastWords()}`, hint));
    void running.close();
  };
  const onLine = (line: string): void => {
    const message = parseLine(line);
    if (message) running.onMessage?.(message);
    else if (line.trim() !== "") debug(`[${name}] ${hide(line.slice(0, KIB))}`);
  };
  const onOverflow = (): void => stop(`sent a message larger than ${formatBytes(MAX_MESSAGE_BYTES)}`);
  const onExit = (code: number | null, signal: string | null): void =>
    stop(code === null ? `was ended by ${signal}` : `exited with code ${code}`);

  child.stdout.on("data", lineSplitter(onLine, onOverflow));
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR);
    debug(`[${name}] ${hide(text.slice(0, KEPT_STDERR)).trimEnd()}`);
  });
  child.stdin.on("error", () => undefined);
  child.on("error", (error) => end(cannotStart(server, error)));
  child.on("close", onExit).on("exit", (code, signal) => setTimeout(onExit, DRAIN_MS, code, signal).unref());
  return running;
}
