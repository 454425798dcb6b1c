import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packageFile } from "../../cli/package-file.js";
import { serverEnvironment } from "../../mcp/stdio/environment.js";
import { unlessAborted } from "../../platform/async.js";
import type { Context } from "../../platform/context.js";
import { failed, invalid } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import { makePrivateFolder } from "../../platform/write-file.js";
import { buildStamp, daemonFolder, socketPath } from "./address.js";
import { reach } from "./channel.js";

const START_MS = 30_000;
const POLL_MS = 20;

export interface DaemonStatus {
  running: boolean;
  pid?: number;
  socket?: string;
  startedAt?: string;
  idleSeconds?: number;
  /** How many it has run. */
  commands?: number;
  /** How many it has been asked to keep ready. */
  servers?: number;
  /** Whether it runs this very version. */
  current?: boolean;
}

export async function daemonStatus(ctx: Context): Promise<DaemonStatus> {
  const reached = await reach(socketPath(ctx), START_MS);
  if (!reached) return { running: false };
  reached.channel.socket.destroy();
  const { pid, startedAt, idleMs, commands, servers, build } = reached.greeting;
  const facts = { pid, socket: socketPath(ctx), startedAt: formatTime(startedAt), idleSeconds: idleMs / 1000 };
  return { running: true, ...facts, commands, servers, current: build === buildStamp() };
}

/** Resolves when the daemon has finished its commands and ended its servers. */
export async function stopDaemon(ctx: Context): Promise<{ running: false; stopped: boolean }> {
  const reached = await reach(socketPath(ctx), START_MS);
  reached?.channel.send({ stop: true });
  if (reached) await unlessAborted(ctx.signal, reached.channel.next()).finally(() => reached.channel.socket.destroy());
  return { running: false, stopped: reached !== undefined };
}

export function requireSockets({ platform }: Context): void {
  if (platform === "win32")
    throw invalid("unsupported", "The daemon needs Unix sockets.", "Use `knirv shell` to keep servers warm.");
}

/** Starts one in the background, unless one of this version is running. It is given no secret of the user's. */
export async function startDaemon(ctx: Context, idleMs: number): Promise<DaemonStatus> {
  const before = await daemonStatus(ctx);
  if (before.current) return before;
  if (before.running) await stopDaemon(ctx);
  makePrivateFolder(daemonFolder(ctx));
  const logFile = join(daemonFolder(ctx), "log");
  const log = openSync(logFile, "w", 0o600);
  const { DBUS_SESSION_BUS_ADDRESS, KNIRV_HOME } = ctx.env;
  const env = { ...serverEnvironment(ctx.env), DBUS_SESSION_BUS_ADDRESS, KNIRV_HOME: KNIRV_HOME && ctx.paths.data };
  const args = [packageFile("bin", "knirv.js"), "daemon", "start", "--foreground", "--idle", `${idleMs / 1000}`];
  const child = spawn(process.execPath, args, { cwd: "/", env, detached: true, stdio: ["ignore", log, log] });
  child.on("error", () => undefined).unref();
  closeSync(log);
  for (const deadline = performance.now() + START_MS; performance.now() < deadline;) {
    await sleep(POLL_MS, undefined, { signal: ctx.signal });
    const [hasEnded, status] = [(child.exitCode ?? child.signalCode) !== null, await daemonStatus(ctx)];
    if (status.running) return status;
    if (hasEnded) break;
  }
  const message = `The daemon did not start. ${readFileSync(logFile, "utf8").slice(-1000).trim()}`;
  throw failed("daemon_failed", message, "Watch it start with: knirv daemon start --foreground");
}
