// Ends a server together with all that it started. A wrapper such as npx leaves the real server as a grandchild.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { once } from "node:events";

/** How long a server has to exit after its input ends, and then after SIGTERM. */
const AFTER_INPUT_MS = 300;
const LOOK_MS = 4;
const AFTER_SIGNAL_MS = 1000;

/** Reading ends when we do, even by SIGKILL, since the system then closes the pipe. */
const GUARD = 'read _; kill -s TERM -- "-$0" && sleep 1 && kill -s KILL -- "-$0"';

/** Linux tells who left the process group. Elsewhere there is only the group. */
function descendants(pid: number): number[] {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8"),
    );
    return (lists.join(" ").match(/\d+/g) ?? []).map(Number).flatMap((child) => [child, ...descendants(child)]);
  } catch {
    return [];
  }
}

/** Whether every thread of these processes is waiting for something. Only Linux tells. */
function allAsleep(pids: readonly number[]): boolean {
  const isAsleep = (stat: string): boolean => /\) [SZ] [^)]*$/.test(readFileSync(stat, "utf8"));
  try {
    return pids.every((pid) =>
      readdirSync(`/proc/${pid}/task`).every((task) => isAsleep(`/proc/${pid}/task/${task}/stat`)),
    );
  } catch {
    return false;
  }
}

function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has gone already.
    }
  }
}

async function exitsWithin(child: ChildProcess, milliseconds: number): Promise<boolean> {
  if (child.exitCode !== null || child.signalCode !== null) return true;
  return once(child, "exit", { signal: AbortSignal.timeout(milliseconds) }).then(
    () => true,
    () => false,
  );
}

/** Gives a server time to save its work. One that is seen doing nothing twice running is not about to exit by itself. */
async function exitsByItself(child: ChildProcess, pids: readonly number[]): Promise<boolean> {
  for (let [waited, idle] = [0, 0]; waited < AFTER_INPUT_MS && idle < 2; waited += LOOK_MS) {
    if (await exitsWithin(child, LOOK_MS)) return true;
    idle = allAsleep(pids) ? idle + 1 : 0;
  }
  return false;
}

/** Takes charge of a child that leads its own process group, and returns the function that ends the group. */
export function adopt(child: ChildProcess, platform: NodeJS.Platform): () => Promise<void> {
  const { pid } = child;
  if (pid === undefined) return () => Promise.resolve();
  const guard =
    platform === "win32"
      ? undefined
      : spawn("/bin/sh", ["-c", GUARD, String(pid)], {
          stdio: ["pipe", "ignore", "ignore"],
          detached: true,
          env: { PATH: "/usr/bin:/bin" },
        }).on("error", () => undefined);

  async function end(pid: number): Promise<void> {
    const others = descendants(pid);
    const family = [-pid, ...others];
    child.stdin?.end();
    const left = await exitsByItself(child, [pid, ...others]);
    if (platform === "win32") {
      if (!left) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
      return;
    }
    signalAll(family, "SIGTERM");
    await exitsWithin(child, AFTER_SIGNAL_MS);
    signalAll(family, "SIGKILL");
    guard?.kill("SIGKILL");
    await exitsWithin(child, AFTER_SIGNAL_MS);
  }

  let ending: Promise<void> | undefined;
  return () => (ending ??= end(pid));
}
