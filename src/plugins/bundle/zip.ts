import { inflateRawSync } from "node:zlib";
import { formatBytes } from "../../platform/limits.js";
import { isPackagePath } from "../../protocol/manifest.js";
import { badPackage, type Files, MAX_FILES, MAX_UNPACKED_BYTES, type PackageFile, requireTree } from "../archive.js";

// The layout is that of PKWARE's APPNOTE, section 4.3. The zip libraries that work without I/O hide an entry's mode,
// which alone tells a link from a file.
const END_SIGNATURE = Buffer.from("PK\u0005\u0006");
const ENTRY_SIGNATURE = 0x02014b50;
const [END_BYTES, ENTRY_BYTES, LOCAL_BYTES] = [22, 46, 30];
const METHOD = { stored: 0, deflated: 8 };
const MODE = { type: 0o170000, file: 0o100000, folder: 0o040000 };
const ENCRYPTED = 1;

interface Entry {
  path: string;
  flags: number;
  method: number;
  mode: number;
  packedSize: number;
  size: number;
  offset: number;
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

function* entriesOf(zip: Buffer): Generator<Entry> {
  // A signed bundle has its signature after the directory's end.
  const end = zip.lastIndexOf(END_SIGNATURE, zip.length - END_BYTES);
  if (end < 0) throw new RangeError("no directory");
  let at = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    if (zip.readUInt32LE(at) !== ENTRY_SIGNATURE) throw new RangeError("no entry");
    const nameEnd = at + ENTRY_BYTES + zip.readUInt16LE(at + 28);
    yield {
      // Some Windows tools write their own separator.
      path: zip.toString("utf8", at + ENTRY_BYTES, nameEnd).replaceAll("\\", "/"),
      flags: zip.readUInt16LE(at + 8),
      method: zip.readUInt16LE(at + 10),
      packedSize: zip.readUInt32LE(at + 20),
      size: zip.readUInt32LE(at + 24),
      mode: zip.readUInt16LE(at + 40),
      offset: zip.readUInt32LE(at + 42),
    };
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
}

function contentOf(zip: Buffer, { offset, packedSize, size, method }: Entry): Uint8Array {
  const start = offset + LOCAL_BYTES + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  const packed = zip.subarray(start, start + packedSize);
  const content = method === METHOD.stored ? packed : inflateRawSync(packed, { maxOutputLength: size || 1 });
  if (content.length !== size) throw new RangeError("wrong size");
  return content;
}

function problemWith({ path, mode, flags, method }: Entry): string | undefined {
  if (!isPackagePath(path.replace(/\/$/, ""))) return `the path "${path}" leads outside it`;
  if (![0, MODE.file, MODE.folder].includes(mode & MODE.type)) return `"${path}" is a link or a device`;
  if (flags & ENCRYPTED) return `"${path}" is encrypted`;
  return Object.values(METHOD).includes(method) ? undefined : `"${path}" is not compressed with Deflate`;
}

/** Unpacks a zip file into memory, under the same rules and limits as a package. */
export function readZip(archive: Uint8Array, source: string): Files {
  const zip = Buffer.from(archive.buffer, archive.byteOffset, archive.length);
  function whole<T>(read: () => T): T {
    try {
      return read();
    } catch {
      throw badPackage(source, "it is not a whole zip file");
    }
  }

  const entries = whole(() => [...entriesOf(zip)]);
  const problem = entries.map(problemWith).find((found) => found !== undefined);
  if (problem !== undefined) throw badPackage(source, problem);
  const wanted = entries.filter(({ path }) => !path.endsWith("/"));
  if (wanted.length > MAX_FILES) throw badPackage(source, `it has more than ${MAX_FILES} files`);
  if (wanted.reduce((sum, { size, packedSize }) => sum + Math.max(size, packedSize), 0) > MAX_UNPACKED_BYTES)
    throw badPackage(source, `it unpacks to more than ${formatBytes(MAX_UNPACKED_BYTES)}`);
  const files = new Map<string, PackageFile>();
  for (const entry of wanted) {
    if (files.has(entry.path)) throw badPackage(source, `it has "${entry.path}" twice`);
    files.set(entry.path, { content: whole(() => contentOf(zip, entry)), executable: (entry.mode & 0o100) !== 0 });
  }
  return requireTree(files, source);
}
