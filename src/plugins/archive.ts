import { gunzipSync } from "node:zlib";
import { Parser } from "tar/parse";
import type { ReadEntry } from "tar/read-entry";
import { codeOf, invalid, type KnirvError, messageOf } from "../platform/errors.js";
import { formatBytes, MIB } from "../platform/limits.js";
import { isPackagePath } from "../protocol/manifest.js";

export const MAX_PACKAGE_BYTES = 64 * MIB;
export const MAX_UNPACKED_BYTES = 256 * MIB;
export const MAX_FILES = 10_000;

export interface PackageFile {
  content: Uint8Array;
  executable: boolean;
}

/** A package's files, by their paths inside it. */
export type Files = ReadonlyMap<string, PackageFile>;

export function badPackage(source: string, problem: string): KnirvError {
  return invalid("bad_package", `${source} cannot be used as a package: ${problem}.`, "Its author must pack it again.");
}

export function cannotPack(folder: string, problem: string): KnirvError {
  const hint = "Keep only the plugin's own files in its folder, or name the others in .knirvignore.";
  return invalid("cannot_pack", `${folder} cannot be packed: ${problem}.`, hint);
}

/** Refuses files that no folder could hold, because one of them is also the folder of another. */
export function requireTree(files: Files, source: string): Files {
  for (const path of files.keys()) {
    for (let end = path.indexOf("/"); end > 0; end = path.indexOf("/", end + 1))
      if (files.has(path.slice(0, end))) throw badPackage(source, `"${path.slice(0, end)}" is a file and a folder`);
  }
  return files;
}

function inflate(archive: Uint8Array, source: string): Buffer {
  try {
    return gunzipSync(archive, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (error) {
    const tooLarge = codeOf(error) === "ERR_BUFFER_TOO_LARGE";
    throw badPackage(
      source,
      tooLarge ? `it unpacks to more than ${formatBytes(MAX_UNPACKED_BYTES)}` : "it is not a whole gzip file",
    );
  }
}

/** Unpacks into memory, so nothing is written before all of it has been checked. */
export function readArchive(archive: Uint8Array, source: string): Files {
  const files = new Map<string, PackageFile>();
  let problem: string | undefined;
  let count = 0;

  function problemWith({ type }: ReadEntry, path: string): string | undefined {
    if (++count > MAX_FILES) return `it has more than ${MAX_FILES} files`;
    if (type === "Directory" && path === ".") return undefined;
    if (!isPackagePath(path)) return `the path "${path}" leads outside it`;
    if (!["File", "OldFile", "Directory"].includes(type)) return `"${path}" is a link or a device`;
    return files.has(path) ? `it has "${path}" twice` : undefined;
  }

  function take(entry: ReadEntry): void {
    const path = entry.path.replace(/\/$/, "").replace(/^\.\//, "");
    problem ??= problemWith(entry, path);
    if (problem !== undefined || entry.type === "Directory") return void entry.resume();
    const chunks: Buffer[] = [];
    entry.on("end", () =>
      files.set(path, { content: Buffer.concat(chunks), executable: ((entry.mode ?? 0) & 0o100) !== 0 }),
    );
    entry.on("data", (chunk) => chunks.push(chunk));
  }

  const tarball = inflate(archive, source);
  // The parser would inflate a second layer itself, without our limit.
  if (tarball[0] === 0x1f && tarball[1] === 0x8b) throw badPackage(source, "it is compressed twice");
  const parser = new Parser({ strict: true, brotli: false, zstd: false, onReadEntry: take });
  parser.on("error", (error) => (problem ??= `it is not a whole tar file (${messageOf(error)})`));
  parser.on("ignoredEntry", (entry: ReadEntry) => (problem ??= `"${entry.path}" is not an ordinary file`));
  parser.end(tarball);
  if (problem !== undefined) throw badPackage(source, problem);
  return requireTree(files, source);
}
