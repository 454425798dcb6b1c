import { gzipSync } from "fflate";
import { Header } from "tar/header";
import { Pax } from "tar/pax";
import { formatBytes } from "../platform/limits.js";
import { cannotPack, type Files, MAX_PACKAGE_BYTES, type PackageFile } from "./archive.js";

const BLOCK = 512;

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
