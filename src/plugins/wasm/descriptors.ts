import * as fs from "node:fs";
import { basename, dirname, posix } from "node:path";
import type { Access } from "../access.js";
import { type Disk, systemError } from "../threads/disk.js";
import type { Calls, Memory } from "./abi.js";

export const MAX_OPEN_FILES = 256;
const APPEND = 1;
const ALL_RIGHTS = (1n << 30n) - 1n;

export interface Stream {
  kind: "stream";
  read?(into: Uint8Array): number;
  write?(bytes: Uint8Array): void;
}

export interface OpenFile {
  kind: "file";
  descriptor: number;
  position: number;
  append: boolean;
}

/** It gives no authority of its own: every path under it is checked against the grants. */
export interface OpenFolder {
  kind: "folder";
  path: string;
  /** The name under which the program finds a granted folder. */
  preopen?: string;
  listing?: fs.Dirent[];
}

export type Table = Map<number, Stream | OpenFile | OpenFolder>;

/** Each grant goes by its absolute path, and by the manifest's spelling, so that relative paths work too. */
export function preopens({ folders }: Access): OpenFolder[] {
  const named = folders.flatMap(({ name, path }): [string, string][] => {
    const isFile = fs.statSync(path, { throwIfNoEntry: false })?.isFile() === true && basename(name) === basename(path);
    const spellings = [posix.normalize(name).replace(/\/$/, ""), path];
    return spellings.map((spelling) => (isFile ? [dirname(spelling), dirname(path)] : [spelling, path]));
  });
  return [...new Map(named)].map(([preopen, path]) => ({ kind: "folder", path, preopen }));
}

export function fileType(entry: fs.BigIntStats | fs.Dirent): number {
  return entry.isDirectory() ? 3 : entry.isFile() ? 4 : entry.isSymbolicLink() ? 7 : 0;
}

export function putStats(memory: Memory, at: number, stats: fs.BigIntStats): void {
  const { dev, ino, nlink, size, atimeNs, mtimeNs, ctimeNs } = stats;
  for (const [index, value] of [dev, ino, fileType(stats), nlink, size, atimeNs, mtimeNs, ctimeNs].entries())
    memory.putLong(at + 8 * index, value);
}

export function entryOf(table: Table, fd: number): Stream | OpenFile | OpenFolder {
  const entry = table.get(fd);
  if (entry) return entry;
  throw systemError("EBADF");
}

export function closeEntry(table: Table, fd: number): void {
  const entry = entryOf(table, fd);
  table.delete(fd);
  if (entry.kind === "file") fs.closeSync(entry.descriptor);
}

/** The calls on open files and streams. */
export function descriptorCalls(table: Table, memory: Memory, disk: Disk): Calls {
  function fileOf(fd: number): OpenFile {
    const entry = entryOf(table, fd);
    if (entry.kind === "file") return entry;
    throw systemError(entry.kind === "stream" ? "ESPIPE" : "EISDIR");
  }

  function move(direction: "read" | "write", fd: number, buffer: Uint8Array, offset?: number): number {
    const entry = entryOf(table, fd);
    if (entry.kind === "stream" && offset === undefined) {
      if (!entry[direction]) throw systemError("EBADF");
      return entry[direction](buffer) ?? buffer.length;
    }
    const file = fileOf(fd);
    let position = offset ?? file.position;
    if (direction === "write") {
      const { size } = fs.fstatSync(file.descriptor);
      if (file.append) position = size;
      disk.spend(buffer.length + Math.max(0, position - size));
    }
    const span = [file.descriptor, buffer, 0, buffer.length, position] as const;
    const count = direction === "read" ? fs.readSync(...span) : fs.writeSync(...span);
    if (offset === undefined) file.position = position + count;
    return count;
  }

  function transfer(
    direction: "read" | "write",
    fd: number,
    buffers: Uint8Array[],
    out: number,
    offset?: number,
  ): void {
    let total = 0;
    for (const buffer of buffers.filter(({ length }) => length > 0)) {
      const count = move(direction, fd, buffer, offset === undefined ? undefined : offset + total);
      total += count;
      if (count < buffer.length) break;
    }
    memory.putSize(out, total);
  }

  const sync = (fd: number): void => fs.fsyncSync(fileOf(fd).descriptor);
  return {
    fd_read: (fd: number, at: number, count: number, out: number) =>
      transfer("read", fd, memory.vectors(at, count), out),
    fd_write: (fd: number, at: number, count: number, out: number) =>
      transfer("write", fd, memory.vectors(at, count), out),
    fd_pread: (fd: number, at: number, count: number, offset: number, out: number) =>
      transfer("read", fd, memory.vectors(at, count), out, offset),
    fd_pwrite: (fd: number, at: number, count: number, offset: number, out: number) =>
      transfer("write", fd, memory.vectors(at, count), out, offset),
    fd_seek(fd: number, offset: number, whence: number, out: number) {
      const file = fileOf(fd);
      const position = offset + ([0, file.position, fs.fstatSync(file.descriptor).size][whence] ?? NaN);
      if (!Number.isSafeInteger(position) || position < 0) throw systemError("EINVAL");
      memory.putLong(out, (file.position = position));
    },
    fd_tell: (fd: number, out: number) => memory.putLong(out, fileOf(fd).position),
    fd_close: (fd: number) => closeEntry(table, fd),
    fd_renumber(from: number, to: number) {
      const entry = entryOf(table, from);
      if (from === to) return;
      closeEntry(table, to);
      table.set(to, entry).delete(from);
    },
    fd_sync: sync,
    fd_datasync: sync,
    fd_advise: (fd: number) => void fileOf(fd),
    fd_fdstat_get(fd: number, out: number) {
      const entry = entryOf(table, fd);
      const flags = entry.kind === "file" && entry.append ? APPEND : 0;
      memory.putLong(out, { stream: 0, folder: 3, file: 4 }[entry.kind] | (flags << 16));
      memory.putLong(out + 8, ALL_RIGHTS);
      memory.putLong(out + 16, ALL_RIGHTS);
    },
    fd_fdstat_set_flags(fd: number, flags: number) {
      const entry = entryOf(table, fd);
      if (entry.kind === "file") entry.append = (flags & APPEND) !== 0;
    },
    fd_filestat_get(fd: number, out: number) {
      const entry = entryOf(table, fd);
      if (entry.kind === "stream") memory.bytes(out, 64).fill(0);
      else if (entry.kind === "file") putStats(memory, out, fs.fstatSync(entry.descriptor, { bigint: true }));
      else putStats(memory, out, fs.statSync(disk.reach(entry.path, "read"), { bigint: true }));
    },
    fd_filestat_set_size(fd: number, size: number) {
      const { descriptor } = fileOf(fd);
      disk.spend(Math.max(0, size - fs.fstatSync(descriptor).size));
      fs.ftruncateSync(descriptor, size);
    },
  };
}
