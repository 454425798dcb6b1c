import * as v from "valibot";

function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function utf8(text: string): Uint8Array {
  return Buffer.from(text, "utf8");
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Throws on bytes that are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string {
  return strictUtf8.decode(bytes);
}

export function toHex(bytes: Uint8Array): string {
  return view(bytes).toString("hex");
}

export function toBase64(bytes: Uint8Array): string {
  return view(bytes).toString("base64");
}

/** Takes only the one canonical spelling, so that no character of signed data can change unnoticed. */
export function fromBase64(text: string): Uint8Array | undefined {
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64") === text ? bytes : undefined;
}

export function concat(...parts: Uint8Array[]): Uint8Array {
  return Buffer.concat(parts);
}

export function equalBytes(first: Uint8Array, second: Uint8Array): boolean {
  return Buffer.compare(first, second) === 0;
}

/** Base64 text, parsed to its bytes. */
export const Base64Schema = v.pipe(
  v.string(),
  v.check((text) => fromBase64(text) !== undefined, "must be base64"),
  v.transform((text): Uint8Array => Buffer.from(text, "base64")),
);
