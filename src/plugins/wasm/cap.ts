import { formatBytes, KIB } from "../../platform/limits.js";

const PAGE = 64 * KIB;
/** Across all of a module's tables, which live outside its memory. */
const MAX_TABLE_ENTRIES = 1_000_000;
const HEADER_BYTES = 8;
const SECTION = { type: 1, table: 4, memory: 5 };
const FUNCTION_TYPE = 0x60;
const REFERENCE_PREFIXES = [0x63, 0x64];
const PLAIN_REFERENCES = [0x70, 0x6f];

/** Thrown for a module that cannot even start within the limit. */
export class TooLarge extends Error {}

/** Reads unsigned LEB128 numbers. Every tag that we meet is below 128, and so is one too. */
function reader(bytes: Uint8Array, start = 0): { next(): number; at: number } {
  return {
    at: start,
    next() {
      for (let [value, scale] = [0, 1]; scale <= 2 ** 28; scale *= 128) {
        const byte = bytes[this.at++];
        if (byte === undefined) break;
        value += (byte & 0x7f) * scale;
        if (byte < 0x80) return value;
      }
      throw new Error("it is cut short");
    },
  };
}

function encode(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 128) | 0x80, ...encode(Math.floor(value / 128))];
}

/** Structs and arrays would live on the thread's heap, where no maximum applies. */
function refuseCollectedTypes(section: Uint8Array): void {
  const read = reader(section);
  for (let types = read.next(); types > 0; types--) {
    if (read.next() !== FUNCTION_TYPE)
      throw new Error("it uses garbage-collected types, whose memory cannot be limited");
    for (let lists = 2; lists > 0; lists--)
      for (let values = read.next(); values > 0; values--) if (REFERENCE_PREFIXES.includes(read.next())) read.next();
  }
}

/** Rewrites a table or memory section so that each entry has a maximum, and together they have at most `most`. */
function capSection(section: Uint8Array, kind: "table" | "memory", most: number): number[] {
  const read = reader(section);
  const count = read.next();
  if (kind === "memory" && count > 1) throw new Error("it has more than one memory");
  const share = Math.floor(most / count);
  const entries = Array.from({ length: count }, () => {
    const type = kind === "table" ? [read.next()] : [];
    const [flags, least] = [read.next(), read.next()];
    if (flags > 1 || !type.every((tag) => PLAIN_REFERENCES.includes(tag)))
      throw new Error(`it has a shared, 64-bit or typed ${kind}`);
    if (least > share && kind === "memory") throw new TooLarge(`it starts with ${formatBytes(least * PAGE)} of memory`);
    if (least > share) throw new Error("it has too large a table");
    return [...type, 1, ...encode(least), ...encode(Math.min(flags === 1 ? read.next() : share, share))];
  });
  return [...encode(count), ...entries.flat()];
}

/**
 * The module with a maximum written into its memory and its tables, which the engine then enforces on every growth.
 * It must have been validated. See the WebAssembly specification, "Binary Format".
 */
export function capModule(bytes: Uint8Array, memoryBytes: number): Uint8Array<ArrayBuffer> {
  const parts = [bytes.subarray(0, HEADER_BYTES)];
  for (const read = reader(bytes, HEADER_BYTES); read.at < bytes.length;) {
    const [id, size] = [read.next(), read.next()];
    let section = bytes.subarray(read.at, (read.at += size));
    if (id === SECTION.type) refuseCollectedTypes(section);
    if (id === SECTION.table) section = Uint8Array.from(capSection(section, "table", MAX_TABLE_ENTRIES));
    if (id === SECTION.memory) section = Uint8Array.from(capSection(section, "memory", Math.floor(memoryBytes / PAGE)));
    parts.push(Uint8Array.from([id, ...encode(section.length)]), section);
  }
  return new Uint8Array(Buffer.concat(parts));
}
