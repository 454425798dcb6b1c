import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { dirname, join } from "node:path";
import { execPath } from "node:process";
import type { Context } from "../../platform/context.js";
import { type Access, realPath } from "../access.js";
import { baseEnvironment, ownInstallation, proxyEnvironment } from "./environment.js";
import { type Isolation, type Launch, noSandbox } from "./isolation.js";
import { loopbackGrants } from "./loopback.js";
import { groupUsage } from "./usage.js";

const SANDBOX_EXEC = "/usr/bin/sandbox-exec";
const SYSTEM = [
  ..."/bin /sbin /usr/bin /usr/lib /usr/libexec /usr/share /System/Library /System/Volumes/Preboot/Cryptexes".split(
    " ",
  ),
  ..."/Library/Apple /Library/Frameworks /Library/Developer/CommandLineTools /private/etc/ssl".split(" "),
  ..."/private/var/db/dyld /private/var/db/timezone /private/var/select".split(" "),
  ...["/opt/homebrew", "/usr/local"].flatMap((top) => ["bin", "lib", "opt", "Cellar"].map((name) => `${top}/${name}`)),
];
const FIXED_RULES = `(version 1)
(deny default)
(allow process-fork process-exec)
(allow signal process-info* (target same-sandbox))
(allow sysctl-read (sysctl-name-prefix "hw.") (sysctl-name-prefix "machdep.cpu.") (sysctl-name-prefix "kern.os")
  (sysctl-name "kern.version" "kern.hostname" "kern.argmax" "kern.maxfilesperproc" "kern.usrstack64"))
(allow file-read-metadata)
(allow file-read* (literal "/" "/dev/random" "/dev/urandom" "/dev/zero"))
(allow file-read* file-write-data (literal "/dev/null") (subpath "/dev/fd"))`;

export interface SeatbeltPlace {
  /** Read-only, and reachable even inside a hidden folder. */
  own: readonly string[];
  scratch: string;
  /** The ports on this machine that may be connected to. */
  ports: readonly number[];
}

/** The options of `sandbox-exec`. A later rule wins. Paths go in as parameters, so that none is read as a rule. */
export function seatbeltOptions({ folders, hidden, cwd }: Access, { own, scratch, ports }: SeatbeltPlace): string[] {
  const paths: string[] = [];
  const rules = (head: string, filter: "subpath" | "literal", list: readonly string[]): string[] =>
    list.map((path) => `(${head} (${filter} (param "P${paths.push(path) - 1}")))`);
  const above = (path: string): string[] => (dirname(path) === path ? [] : [dirname(path), ...above(dirname(path))]);
  const profile = [
    FIXED_RULES,
    ...rules("allow file-read* file-map-executable", "subpath", SYSTEM),
    ...rules("allow file-read*", "literal", [cwd]),
    ...rules(
      "allow file-read*",
      "subpath",
      folders.map(({ path }) => path),
    ),
    ...rules(
      "allow file-write*",
      "subpath",
      folders.filter(({ writable }) => writable).map(({ path }) => path),
    ),
    ...rules("deny file-read* file-write*", "subpath", hidden),
    // Moving a folder above a hidden one would bring that out under another name.
    ...rules("deny file-write-unlink", "literal", [...new Set(hidden.flatMap(above))]),
    ...rules("allow file-read* file-map-executable", "subpath", own),
    ...rules("allow file-read* file-write*", "subpath", [scratch]),
    "(allow file-read-metadata)",
    ...ports.map((port) => `(allow network-outbound (remote tcp "localhost:${port}"))`),
  ];
  return [...paths.flatMap((path, index) => ["-D", `P${index}=${path}`]), "-p", profile.join("\n")];
}

async function startProxy(ctx: Context, launch: Launch): Promise<number> {
  const gate = (await import("./proxy.js")).openGate(ctx, launch);
  const listener = createServer();
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const { port } = listener.address() as AddressInfo;
  gate.proxyOn(listener);
  return port;
}

export function seatbelt(ctx: Context): Isolation {
  if (!existsSync(SANDBOX_EXEC)) throw noSandbox("this macOS has no sandbox-exec");
  return async (launch) => {
    const { access, folder, scratch } = launch;
    const port = access.hosts.length > 0 ? await startProxy(ctx, launch) : undefined;
    const [program, installation] = [launch.program(folder), ownInstallation()];
    const own = [folder, execPath, join(installation, "dist"), join(installation, "package.json")].map(realPath);
    const ports = port === undefined ? [] : [port, ...loopbackGrants(access.hosts).keys()];
    const line = [...seatbeltOptions(access, { own, scratch, ports }), "--", program.command, ...program.args];
    const env = {
      ...baseEnvironment({ node: execPath, plugin: folder, scratch }),
      ...program.env,
      ...(port !== undefined && proxyEnvironment(port, installation)),
    };
    const child = spawn(SANDBOX_EXEC, line, { cwd: access.cwd, env, detached: true });
    return { child, isReady: () => true, usage: () => groupUsage(child.pid) };
  };
}
