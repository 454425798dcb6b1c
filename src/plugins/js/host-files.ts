import * as fs from "node:fs";
import { dirname } from "node:path";
import { codeOf } from "../../platform/errors.js";
import { type Disk, systemError } from "../threads/disk.js";
import type { HostCalls } from "./host.js";

const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_APPEND, O_EXCL } = fs.constants;
const WRITE_FLAGS = new Map([
  ["w", O_TRUNC],
  ["wx", O_EXCL],
  ["a", O_APPEND],
  ["ax", O_APPEND | O_EXCL],
]);

function kindOf(entry: fs.Stats | fs.Dirent): string {
  return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : entry.isSymbolicLink() ? "link" : "other";
}

/** The host's side of `node:fs`. */
export function fileCalls(disk: Disk, maxFileBytes: number): HostCalls {
  function withFile<T>(path: string, flags: number, work: (descriptor: number) => T): T {
    const descriptor = disk.open(path, flags);
    try {
      return work(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  function makeFolders(path: string): void {
    try {
      if (fs.statSync(disk.reach(path, "read")).isDirectory()) return;
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      makeFolders(dirname(disk.reach(path, "write")));
    }
    disk.makeFolder(path);
  }

  return {
    readFile: ([path = ""]) =>
      withFile(path, O_RDONLY, (descriptor) => {
        if (fs.fstatSync(descriptor).size <= maxFileBytes) return fs.readFileSync(descriptor);
        throw systemError("EFBIG", `${path} does not fit in the plugin's memory`);
      }),
    writeFile([path = "", flag = ""], bytes = new Uint8Array()) {
      const flags = WRITE_FLAGS.get(flag);
      if (flags === undefined) throw systemError("EINVAL", `the flag ${flag} is not one of w, wx, a and ax`);
      disk.spend(bytes.length);
      withFile(path, O_WRONLY | O_CREAT | flags, (descriptor) => fs.writeFileSync(descriptor, bytes));
    },
    stat([path = ""]) {
      const stats = fs.statSync(disk.reach(path, "read"));
      return { kind: kindOf(stats), size: stats.size, mtimeMs: stats.mtimeMs };
    },
    readdir: ([path = ""]) => disk.list(path).map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
    mkdir: ([path = "", recursive]) => (recursive === "true" ? makeFolders(path) : disk.makeFolder(path)),
    rename: ([from = "", to = ""]) => disk.rename(from, to),
    rmdir: ([path = ""]) => fs.rmdirSync(disk.reach(path, "write", "entry")),
    rm: ([path = "", recursive, force]) =>
      fs.rmSync(disk.reach(path, "write", "entry"), { recursive: recursive === "true", force: force === "true" }),
  };
}
