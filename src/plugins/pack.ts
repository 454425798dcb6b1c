import { lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "fflate";
import { Header } from "tar/header";
import { Pax } from "tar/pax";
import { invalid, type KnirvError } from "../platform/errors.js";
import { formatBytes } from "../platform/limits.js";
import { readBytes } from "../platform/read-file.js";
import { isPackagePath } from "../protocol/manifest.js";
import { type Files, MAX_FILES, MAX_PACKAGE_BYTES, MAX_UNPACKED_BYTES, type PackageFile } from "./archive.js";

const BLOCK = 512;

/** Hidden files hold secrets and tools' state, such as `.env` and `.git`. The rest are keys and earlier packages. */
const LEFT_OUT = /^\.|^id_(rsa|ecdsa|ed25519)$|\.(pem|key|p12|pfx|tgz)$/i;

function cannotPack(folder: string, problem: string): KnirvError {
  return invalid(
    "cannot_pack",
    `${folder} cannot be packed: ${problem}.`,
    "Keep only the plugin's own files in its folder.",
  );
}

/** The files of a plugin's folder that go into its package. */
export function collectFiles(folder: string): Files {
  const files = new Map<string, PackageFile>();
  let bytes = 0;

  function walk(prefix: string): void {
    for (const name of readdirSync(join(folder, prefix)).filter((entry) => !LEFT_OUT.test(entry))) {
      const path = prefix + name;
      const stats = lstatSync(join(folder, path));
      if (!isPackagePath(path)) throw cannotPack(folder, `the name "${path}" does not work on every system`);
      if (stats.isDirectory()) {
        walk(`${path}/`);
        continue;
      }
      if (!stats.isFile()) throw cannotPack(folder, `"${path}" is a link or a device`);
      if (files.size >= MAX_FILES) throw cannotPack(folder, `it has more than ${MAX_FILES} files`);
      bytes += stats.size + 4 * BLOCK;
      if (bytes > MAX_UNPACKED_BYTES) throw cannotPack(folder, `it is larger than ${formatBytes(MAX_UNPACKED_BYTES)}`);
      files.set(path.normalize("NFC"), {
        content: readBytes(join(folder, path), MAX_UNPACKED_BYTES),
        executable: (stats.mode & 0o100) !== 0,
      });
    }
  }

  walk("");
  return files;
}

function entryBlocks(path: string, { content, executable }: PackageFile): Uint8Array[] {
  const fields = { path, size: content.length, mode: executable ? 0o755 : 0o644, uid: 0, gid: 0, mtime: new Date(0) };
  const header = Buffer.alloc(BLOCK);
  const needsPax = new Header({ ...fields, type: "File" }).encode(header);
  const padding = Buffer.alloc((BLOCK - (content.length % BLOCK)) % BLOCK);
  return [...(needsPax ? [new Pax({ path }).encode()] : []), header, content, padding];
}

/**
 * The same files always give the same bytes: sorted, with no times or owners, and compressed in JavaScript,
 * because zlib's output differs between Node versions and processors.
 */
export function writeArchive(files: Files, source: string): Uint8Array {
  const sorted = [...files].toSorted(([first], [second]) => (first < second ? -1 : 1));
  const blocks = [...sorted.flatMap(([path, file]) => entryBlocks(path, file)), Buffer.alloc(2 * BLOCK)];
  const archive = gzipSync(Buffer.concat(blocks), { level: 9, mtime: 0 });
  if (archive.length > MAX_PACKAGE_BYTES)
    throw cannotPack(source, `it compresses to more than ${formatBytes(MAX_PACKAGE_BYTES)}`);
  return archive;
}
