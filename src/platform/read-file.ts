import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { invalid, toKnirvError } from "./errors.js";
import { formatBytes, KIB, MAX_TEXT_BYTES } from "./limits.js";

/** Reads a file, a pipe or a device, giving up as soon as it passes `limit` bytes. */
export function readBytes(path: string, limit: number = MAX_TEXT_BYTES): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const expected = fstatSync(descriptor).size;
    const chunks: Buffer[] = [];
    for (let total = 0; Math.max(total, expected) <= limit;) {
      const chunk = Buffer.allocUnsafe(Math.max(expected - total, 16 * KIB));
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    throw invalid(
      "file_too_large",
      `${path} is larger than ${formatBytes(limit)}.`,
      "Check that it is the right file.",
    );
  } catch (error) {
    throw toKnirvError(error, path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function detectEncoding([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

function firstBadLine(bytes: Uint8Array): number {
  const lines = Buffer.from(bytes).toString("latin1").split("\n");
  return lines.findIndex((line) => line.includes("\0") || !isUtf8(Buffer.from(line, "latin1"))) + 1;
}

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark. Line ends become `\n`.
 * A legacy code page cannot be told from another, so it is refused rather than guessed.
 */
export function decodeText(bytes: Uint8Array, source: string): string {
  const encoding = detectEncoding(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
  } catch {
    // Reported below, with the line.
  }
  const where = encoding === "utf-8" ? `${source}, line ${firstBadLine(bytes)}` : source;
  throw invalid("bad_encoding", `${where}: this is not UTF-8 or UTF-16 text.`, "Save it as UTF-8.");
}

export function readText(path: string, limit?: number): string {
  return decodeText(readBytes(path, limit), path);
}

/** A password is one line. Its spaces count; the blank lines that an editor or `echo` adds do not. */
export function decodePassword(bytes: Uint8Array, source: string): string {
  const [password = "", ...rest] = decodeText(bytes, source).split("\n");
  const extra = rest.findIndex((line) => line.trim() !== "");
  if (extra < 0) return password;
  throw invalid(
    "bad_password_file",
    `${source}, line ${extra + 2}: a password is one line.`,
    "Keep only the password in it.",
  );
}
