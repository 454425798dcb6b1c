import { type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import { Server } from "node:net";
import { arch } from "node:os";
import type { Duplex } from "node:stream";
import { promisify } from "node:util";
import type { Context } from "../../platform/context.js";
import { KIB, MIB } from "../../platform/limits.js";
import { isWithin, NO_ACCESS } from "../access.js";
import { pluginFailed } from "../sandbox.js";
import { MAX_WRITTEN_BYTES } from "../threads/disk.js";
import { withOnly } from "./descriptors.js";
import { baseEnvironment, proxyEnvironment } from "./environment.js";
import { findProgram, type Isolation, type Launch, NO_USAGE, noSandbox, type Started } from "./isolation.js";
import { loopbackGrants } from "./loopback.js";
import { INSIDE, MEMORY_FOLDERS, mountOptions } from "./mounts.js";
import { seccompFilter } from "./seccomp.js";
import { namespaceUsage } from "./usage.js";

const CONFINE =
  "--unshare-all --unshare-user --cap-drop ALL --new-session --die-with-parent --clearenv --hostname sandbox".split(
    " ",
  );
/** The descriptors that the child gets beside its standard streams. */
const FD = { ready: 3, options: 4, seccomp: 5, info: 6, messages: 7 };
const PROXY_PORT = 3128;
/** Runtimes reserve far more than they touch, so the kernel's own limit is only a backstop to the measured one. */
const RESERVED_BYTES = 2048 * MIB;

/** Node gives a child sockets, on which opening /dev/stdin or /dev/stderr fails. This puts pipes in between. */
const WITH_PIPES = 'exec < <(exec cat) > >(exec cat) 2> >(exec cat >&2); exec "$@"';

/** The plugin's variables are set last, so that one such as LD_PRELOAD acts on the plugin alone. */
function launcher({ limits }: Launch, variables: number, ports: readonly number[]): string {
  const listen = `NODE_CHANNEL_FD=${FD.messages} ${INSIDE.node} ${INSIDE.installation}/dist/sandbox-listen.cjs ${ports.join(" ")} </dev/null`;
  return [
    "set -e",
    ports.length > 0 ? listen : "",
    `ulimit -c 0; ulimit -f ${MAX_WRITTEN_BYTES / 512} 2>/dev/null || :`,
    `ulimit -d ${(limits.memoryBytes + RESERVED_BYTES) / KIB} 2>/dev/null || :`,
    `echo >&${FD.ready}`,
    ...Array.from({ length: variables }, (_, index) => `export "$KNIRV_${index}"; unset KNIRV_${index}`),
    `exec "$@" ${FD.ready}>&- ${FD.messages}>&-`,
  ].join("\n");
}

async function start(ctx: Context, bwrap: string, filter: Buffer, launch: Launch): Promise<Started> {
  const { access } = launch;
  const gate = access.hosts.length > 0 ? (await import("./proxy.js")).openGate(ctx, launch) : undefined;
  const forwarded = loopbackGrants(access.hosts);
  let proxyPort = PROXY_PORT;
  while (forwarded.has(proxyPort)) proxyPort++;

  const program = launch.program(INSIDE.plugin);
  const env = Object.entries({
    ...baseEnvironment({ ...INSIDE, scratch: "/tmp" }),
    ...program.env,
    ...(gate && proxyEnvironment(proxyPort, INSIDE.installation)),
  });
  // These go through a descriptor, because any user can read a command line.
  const options = [
    ...CONFINE,
    ...mountOptions(launch.folder, access),
    ...env.flatMap((pair, index) => ["--setenv", `KNIRV_${index}`, pair.join("=")]),
    ...["--seccomp", FD.seccomp, "--info-fd", FD.info].map(String),
  ];
  // A NUL would end one option and start another.
  if (options.some((option) => option.includes("\0"))) throw pluginFailed("one of its variables holds a NUL.");
  const script = launcher(launch, env.length, gate ? [proxyPort, ...forwarded.keys()] : []);
  const line = ["--args", String(FD.options), "/bin/sh", "-c", script, "plugin", program.command, ...program.args];
  const bash = findProgram(ctx, "bash");
  const words = bash ? ["--norc", "-c", WITH_PIPES, "knirv", bwrap, ...line] : line;
  const child = withOnly([...Array<"pipe">(FD.messages).fill("pipe"), gate ? "ipc" : "ignore"], (stdio) =>
    spawn(bash ?? bwrap, words, { cwd: "/", env: { PATH: ctx.env.PATH }, detached: true, stdio }),
  ) as ChildProcessWithoutNullStreams;

  const channel = (fd: number): Duplex => (child.stdio.at(fd) as Duplex).on("error", () => undefined);
  let [ready, info] = [false, ""];
  channel(FD.options)
    .end(`${options.join("\0")}\0`)
    .resume();
  channel(FD.seccomp).end(filter).resume();
  channel(FD.ready).on("data", () => (ready = true));
  channel(FD.info).on("data", (chunk) => (info += String(chunk)));
  child.on("message", (port, listener) => {
    if (!(listener instanceof Server)) return;
    const host = forwarded.get(Number(port));
    if (host === undefined) gate?.proxyOn(listener);
    else gate?.forward(listener, host);
  });

  const inMemory = MEMORY_FOLDERS.filter((folder) => !access.folders.some(({ path }) => isWithin(path, folder)));
  return {
    child,
    isReady: () => ready,
    usage() {
      const [, pid] = /"child-pid": *(\d+)/.exec(info) ?? [];
      // Until the sandbox is up, that process still has this machine's own root.
      return ready && pid !== undefined ? namespaceUsage(Number(pid), inMemory) : NO_USAGE;
    },
  };
}

/** Bubblewrap, once it has been seen to work here. Many containers have it, and forbid the namespaces that it needs. */
export async function bubblewrap(ctx: Context): Promise<Isolation> {
  const [bwrap, filter] = [findProgram(ctx, "bwrap"), seccompFilter(arch())];
  if (bwrap === undefined) throw noSandbox("bubblewrap (bwrap) is not installed");
  if (filter === undefined) throw noSandbox(`there is none for ${arch()} processors`);
  const trial = [...CONFINE, ...mountOptions("/usr", NO_ACCESS), "/bin/sh", "-c", ":"];
  await ctx.resources.use(`bubblewrap:${bwrap}`, () =>
    promisify(execFile)(bwrap, trial, { env: {} }).catch(({ stderr }: { stderr?: string }) => {
      throw noSandbox(`bubblewrap does not work here (${stderr?.trim() || "it failed to start"})`);
    }),
  );
  return (launch) => start(ctx, bwrap, filter, launch);
}
