import * as fs from "node:fs";
import { join } from "node:path";
import { type Disk, systemError } from "../threads/disk.js";
import type { Calls, Memory } from "./abi.js";
import { entryOf, fileType, MAX_OPEN_FILES, type OpenFolder, putStats, type Table } from "./descriptors.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC } = fs.constants;
const OPEN = { create: 1, folder: 2, exclusive: 4, truncate: 8 };
const RIGHT = { read: 1 << 1, write: 1 << 6 };
const FOLLOW_LINKS = 1;
const DIRENT_BYTES = 24;

function openFlags(how: number, rights: number): number {
  const [reads, writes] = [(rights & RIGHT.read) !== 0, (rights & RIGHT.write) !== 0 && (how & OPEN.folder) === 0];
  const mode = writes ? (reads ? O_RDWR : O_WRONLY) : O_RDONLY;
  return (
    mode | (how & OPEN.create ? O_CREAT : 0) | (how & OPEN.exclusive ? O_EXCL : 0) | (how & OPEN.truncate ? O_TRUNC : 0)
  );
}

/** The calls on folders and on the paths under them. None makes a link. */
export function pathCalls(table: Table, memory: Memory, disk: Disk): Calls {
  function folderOf(fd: number): OpenFolder {
    const entry = entryOf(table, fd);
    if (entry.kind === "folder") return entry;
    throw systemError("ENOTDIR");
  }

  function preopenName(fd: number): Buffer {
    const entry = entryOf(table, fd);
    if (entry.kind === "folder" && entry.preopen !== undefined) return Buffer.from(entry.preopen);
    throw systemError("EBADF");
  }

  const pathOf = (fd: number, at: number, length: number): string => join(folderOf(fd).path, memory.path(at, length));

  function open(path: string, how: number, rights: number, append: boolean): number {
    if (table.size >= MAX_OPEN_FILES) throw systemError("EMFILE");
    let fd = 3;
    while (table.has(fd)) fd++;
    const descriptor = disk.open(path, openFlags(how, rights));
    const isFolder = fs.fstatSync(descriptor).isDirectory();
    if (isFolder || how & OPEN.folder) fs.closeSync(descriptor);
    if (!isFolder && how & OPEN.folder) throw systemError("ENOTDIR");
    table.set(fd, isFolder ? { kind: "folder", path } : { kind: "file", descriptor, position: 0, append });
    return fd;
  }

  return {
    fd_prestat_get(fd: number, out: number) {
      memory.putSize(out + 4, preopenName(fd).length);
      memory.putSize(out, 0);
    },
    fd_prestat_dir_name: (fd: number, at: number, length: number) =>
      memory.bytes(at, length).set(preopenName(fd).subarray(0, length)),
    fd_readdir(fd: number, at: number, length: number, cookie: number, out: number) {
      const [folder, target] = [folderOf(fd), memory.bytes(at, length)];
      if (cookie === 0 || !folder.listing) folder.listing = disk.list(folder.path);
      let used = 0;
      for (
        let [index, entry] = [cookie, folder.listing[cookie]];
        entry && used < length;
        entry = folder.listing[++index]
      ) {
        const record = Buffer.concat([Buffer.alloc(DIRENT_BYTES), Buffer.from(entry.name)]);
        record.writeUInt32LE(index + 1, 0);
        // Some C libraries skip an entry whose inode is 0.
        record.writeUInt32LE(index + 1, 8);
        record.writeUInt32LE(record.length - DIRENT_BYTES, 16);
        record.writeUInt8(fileType(entry), 20);
        used += record.copy(target, used);
      }
      memory.putSize(out, used);
    },
    path_open(
      fd: number,
      _lookup: number,
      at: number,
      length: number,
      how: number,
      rights: number,
      _inherited: number,
      flags: number,
      out: number,
    ) {
      memory.putSize(out, open(pathOf(fd, at, length), how, rights, (flags & 1) !== 0));
    },
    path_filestat_get(fd: number, lookup: number, at: number, length: number, out: number) {
      const path = disk.reach(pathOf(fd, at, length), "read", lookup & FOLLOW_LINKS ? undefined : "entry");
      putStats(memory, out, fs.lstatSync(path, { bigint: true }));
    },
    path_readlink(fd: number, at: number, length: number, target: number, room: number, out: number) {
      const link = fs.readlinkSync(disk.reach(pathOf(fd, at, length), "read", "entry"), "buffer");
      memory.putSize(out, link.copy(memory.bytes(target, room)));
    },
    path_create_directory: (fd: number, at: number, length: number) => disk.makeFolder(pathOf(fd, at, length)),
    path_remove_directory: (fd: number, at: number, length: number) =>
      fs.rmdirSync(disk.reach(pathOf(fd, at, length), "write", "entry")),
    path_unlink_file: (fd: number, at: number, length: number) =>
      fs.unlinkSync(disk.reach(pathOf(fd, at, length), "write", "entry")),
    path_rename: (fd: number, at: number, length: number, toFd: number, toAt: number, toLength: number) =>
      disk.rename(pathOf(fd, at, length), pathOf(toFd, toAt, toLength)),
  };
}
