import { closeSync, openSync, readdirSync, readFileSync } from "node:fs";

const O_CLOEXEC = 0o2000000;

/** The descriptors that this process would pass to any child, such as the pipe of `--password-file <(…)`. */
function inheritable(): number[] {
  return readdirSync("/proc/self/fd")
    .map(Number)
    .filter((fd) => {
      try {
        const [, flags = "0"] = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, "latin1")) ?? [];
        return (Number.parseInt(flags, 8) & O_CLOEXEC) === 0;
      } catch {
        // It has been closed, as the listing's own descriptor is.
        return false;
      }
    });
}

type Slot = "pipe" | "ipc" | "ignore" | number;

/**
 * Gives `start` a `stdio` in which every other descriptor that the child would inherit is /dev/null.
 * Neither Node nor bubblewrap closes those, and an open folder would lead out of the sandbox.
 */
export function withOnly<T>(wanted: readonly Slot[], start: (stdio: Slot[]) => T): T {
  const strays = inheritable().filter((fd) => (wanted[fd] ?? "ignore") === "ignore");
  const nothing = openSync("/dev/null", "r");
  const length = Math.max(wanted.length - 1, ...strays) + 1;
  try {
    return start(Array.from({ length }, (_, fd) => (strays.includes(fd) ? nothing : (wanted[fd] ?? "ignore"))));
  } finally {
    closeSync(nothing);
  }
}
