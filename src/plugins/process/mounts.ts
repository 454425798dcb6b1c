import { existsSync, lstatSync, readlinkSync } from "node:fs";
import { dirname } from "node:path";
import { execPath } from "node:process";
import { type Access, type Folder, isWithin } from "../access.js";
import { ownInstallation } from "./environment.js";

/** Where things appear inside the sandbox. */
export const INSIDE = { plugin: "/.knirv/plugin", node: "/.knirv/bin/node", installation: "/.knirv/lib" };
/** The writable folders that live in memory, and count towards its limit. */
export const MEMORY_FOLDERS = ["/tmp", "/dev/shm"];

const PROGRAM_FOLDERS = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"];
/** What programs need from /etc to start and to check certificates. The rest of it may hold secrets. */
const SETTINGS = [
  "alternatives",
  "ld.so.cache",
  "ssl/certs",
  "ssl/cert.pem",
  "ssl/openssl.cnf",
  "pki/tls/certs",
  "pki/ca-trust/extracted",
  "ca-certificates/extracted",
].map((name) => `/etc/${name}`);

function systemFolder(path: string): string[] {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  return stats.isSymbolicLink() ? ["--symlink", readlinkSync(path), path] : ["--ro-bind", path, path];
}

function foldersBetween(top: string, path: string): string[] {
  const parent = dirname(path);
  return parent === top || !isWithin(top, parent) ? [] : [...foldersBetween(top, parent), parent];
}

/** The grants, outermost first. A mount point cannot be renamed, so each folder above a hidden one becomes one. */
function grantMounts({ folders, hidden }: Access): string[] {
  const writable = folders.filter((folder) => folder.writable).map(({ path }) => path);
  const pinned = writable.flatMap((top) => hidden.flatMap((secret) => foldersBetween(top, secret)));
  const isWritable = (path: string): boolean => writable.some((top) => isWithin(top, path));
  return [...new Set([...folders.map(({ path }: Folder) => path), ...pinned])]
    .toSorted((first, second) => first.length - second.length)
    .flatMap((path) => [isWritable(path) ? "--bind-try" : "--ro-bind-try", path, path]);
}

/** The options of bubblewrap that build the plugin's view of the file system, starting from nothing. */
export function mountOptions(pluginFolder: string, access: Access): string[] {
  const { folders, hidden, hosts, cwd } = access;
  const visible = [...PROGRAM_FOLDERS, ...folders.map(({ path }) => path)];
  const covered = hidden
    .filter((secret) => existsSync(secret) && visible.some((folder) => isWithin(folder, secret)))
    .filter((secret) => !hidden.some((other) => other !== secret && isWithin(other, secret)));
  const library = hosts.length === 0 ? [] : ["dist", "package.json"];
  const options = [
    ...PROGRAM_FOLDERS.map(systemFolder),
    ...SETTINGS.map((path) => ["--ro-bind-try", path, path]),
    ["--proc", "/proc"],
    ["--dev", "/dev"],
    ...MEMORY_FOLDERS.map((path) => ["--tmpfs", path]),
    ["--ro-bind", pluginFolder, INSIDE.plugin],
    ["--ro-bind", execPath, INSIDE.node],
    ...library.map((name) => ["--ro-bind", `${ownInstallation()}/${name}`, `${INSIDE.installation}/${name}`]),
    grantMounts(access),
    ...covered.map((secret) => ["--tmpfs", secret]),
    ["--dir", cwd, "--chdir", cwd],
    ...[...covered, "/dev", "/"].map((path) => ["--remount-ro", path]),
  ];
  return options.flat();
}
