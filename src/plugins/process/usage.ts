import { execFile } from "node:child_process";
import { readdirSync, readFileSync, statfsSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { codeOf } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { NO_USAGE, noSandbox, type Usage } from "./isolation.js";

/** About what the kernel keeps for a file that is empty. */
const FILE_BYTES = KIB;

/** A process may end between any two reads. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, one) => total + one, 0);

function memoryIn(statusFile: string): number {
  const status = orElse("", () => readFileSync(statusFile, "latin1"));
  return sum([...status.matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)/gm)].map(([, size]) => KIB * Number(size)));
}

/** Once a process's first thread has ended, only the others show its memory. */
function memoryOf(folder: string): number {
  const threads = (): string[] => orElse([], () => readdirSync(join(folder, "task")));
  return memoryIn(join(folder, "status")) || memoryIn(join(folder, "task", threads().at(-1) ?? "", "status"));
}

function processesIn(root: string): string[] {
  try {
    return readdirSync(join(root, "proc")).filter((name) => /^\d+$/.test(name));
  } catch (error) {
    // A sandbox that is ending has no status with memory in it. One that runs unseen would have no limit.
    if (codeOf(error) !== "EACCES" || memoryIn(join(dirname(root), "status")) === 0) return [];
    throw noSandbox("this system hides the sandbox's processes, so its memory cannot be limited");
  }
}

/** What a Linux sandbox uses, read from its own /proc, which lists its processes and no others. */
export function namespaceUsage(pid: number, memoryFolders: readonly string[]): Usage {
  const root = `/proc/${pid}/root`;
  const processes = processesIn(root);
  const stored = memoryFolders.map((folder) =>
    orElse(0, () => {
      const { blocks, bfree, bsize, files, ffree } = statfsSync(join(root, folder));
      return (blocks - bfree) * bsize + (files - ffree) * FILE_BYTES;
    }),
  );
  const resident = processes.map((name) => memoryOf(join(root, "proc", name)));
  return { memoryBytes: sum([...resident, ...stored]), processes: processes.length };
}

/** What a process group uses, as `ps` sees it. Where there is no `ps`, nothing is seen. */
export async function groupUsage(group: number | undefined): Promise<Usage> {
  const listing = await promisify(execFile)("/bin/ps", ["-A", "-o", "pgid=,rss="], { env: {} }).catch(() => undefined);
  if (!listing) return NO_USAGE;
  const rows = listing.stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const sizes = rows.filter(([pgid]) => pgid === group).map(([, size = 0]) => KIB * size);
  return { memoryBytes: sum(sizes), processes: sizes.length };
}
