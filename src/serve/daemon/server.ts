import { once } from "node:events";
import { chmodSync, lstatSync, rmSync, symlinkSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { deferred, onAbort } from "../../platform/async.js";
import type { Context } from "../../platform/context.js";
import { failed, messageOf } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import { privateScratch } from "../../platform/scratch.js";
import { makePrivateFolder } from "../../platform/write-file.js";
import { keepSandboxReady } from "../../plugins/threads/pool.js";
import { hashContent } from "../../protocol/hash.js";
import { buildStamp, daemonFolder, socketPath } from "./address.js";
import { channelOf, type FromClient, type FromDaemon, reach } from "./channel.js";
import { runOrder } from "./command.js";
import { createWarmth } from "./warmth.js";

/** The shortest limit on a socket's path among the systems that have them. */
const MAX_SOCKET_PATH = 100;
const CHECK_MS = 1000;

function listeningPath(ctx: Context): string {
  const path = socketPath(ctx);
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) return path;
  const scratch = privateScratch({}, process.getuid?.());
  if (scratch !== undefined) return `${scratch}/${hashContent(path).slice(-24)}.socket`;
  throw failed("no_socket", `${path} is too long for a socket.`, "Set KNIRV_HOME to a shorter path.");
}

/** `false` if a daemon is there already. What a killed one left behind is cleared away. */
function takeSocket(ctx: Context, server: Server): Promise<boolean> {
  return withLock(ctx, "daemon", async () => {
    const [path, actual, other] = [socketPath(ctx), listeningPath(ctx), await reach(socketPath(ctx))];
    other?.channel.socket.destroy();
    if (other) return false;
    makePrivateFolder(daemonFolder(ctx));
    chmodSync(daemonFolder(ctx), 0o700);
    for (const old of [path, actual]) rmSync(old, { force: true });
    await once(server.listen(actual), "listening");
    chmodSync(actual, 0o600);
    if (actual !== path) symlinkSync(actual, path);
    return true;
  });
}

/** Serves until it is stopped, has been idle for `idleMs`, or loses its socket. Commands under way are finished first. */
export async function runDaemon(ctx: Context, idleMs: number): Promise<void> {
  const [warmth, ending, running, waiting] = [
    createWarmth(ctx),
    deferred(),
    new Set<Promise<unknown>>(),
    new Set<Socket>(),
  ];
  const facts = { build: buildStamp(), pid: process.pid, startedAt: ctx.now(), idleMs };
  let [commands, lastUse] = [0, performance.now()];

  async function attend(socket: Socket): Promise<void> {
    const channel = channelOf<FromDaemon, FromClient>(socket);
    channel.send({ greeting: { ...facts, commands, servers: warmth.servers() } });
    waiting.add(socket);
    const message = await channel.next().finally(() => waiting.delete(socket));
    // Whoever asked sees the socket close when the process has ended.
    if (message && "stop" in message) return (socket.unref(), ending.resolve());
    if (!message || !("run" in message) || !server.listening) return void socket.destroy();
    commands++;
    const work = warmth.during(async (resources) =>
      channel.send({ exitCode: await runOrder(ctx, channel, message.run, resources) }),
    );
    running.add(work);
    await work.finally(() => (running.delete(work), (lastUse = performance.now()), socket.end().unref()));
  }

  const server = createServer(
    (socket) => void attend(socket).catch((error: unknown) => (socket.destroy(), ctx.ui.warn(messageOf(error)))),
  );
  if (!(await takeSocket(ctx, server))) return;
  const inode = (): number | undefined => lstatSync(socketPath(ctx), { throwIfNoEntry: false })?.ino;
  const own = inode();
  const check = (): unknown =>
    ((running.size === 0 && performance.now() - lastUse > idleMs) || inode() !== own) && ending.resolve();
  const timer = setInterval(check, Math.min(CHECK_MS, idleMs));
  void keepSandboxReady(ctx).catch((error: unknown) => ctx.ui.warn(messageOf(error)));

  await ending.promise.finally(onAbort([ctx.signal], () => ending.resolve()));
  clearInterval(timer);
  // Closing removes the socket's path, which may be a newer daemon's by now.
  if (inode() === own) {
    server.close();
    rmSync(socketPath(ctx), { force: true });
  } else server.unref();
  for (const socket of waiting) socket.destroy();
  await Promise.allSettled(running);
}
