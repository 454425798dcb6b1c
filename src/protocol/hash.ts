import { hash } from "node:crypto";
import canonicalize from "canonicalize";
import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import type { Json } from "../platform/json.js";

/** The hash of a package, an input or an output: `sha256:` and lower-case hex. */
export type ContentHash = `sha256:${string}`;
/** The hash of a transaction, which is also its record's id: `0x` and lower-case hex. */
export type TxHash = `0x${string}`;

export function sha256(data: Uint8Array | string): Uint8Array {
  return hash("sha256", data, "buffer");
}

export function hashContent(data: Uint8Array | string): ContentHash {
  return `sha256:${hash("sha256", data)}`;
}

export function hashTransaction(raw: Uint8Array): TxHash {
  return `0x${hash("sha256", raw)}`;
}

/** RFC 8785: the one spelling of a JSON value. */
export function canonicalJson(value: unknown): string {
  return canonicalize(value) ?? "null";
}

export function hashJson(value: Json): ContentHash {
  return hashContent(canonicalJson(value));
}

export function isTxHash(text: string): boolean {
  return /^(0x)?[0-9a-f]{64}$/i.test(text.trim());
}

/** Takes `0x` and lower case, as we write it, or bare upper case, as Cosmos does. */
export function parseTxHash(text: string): TxHash {
  const hex = /^(?:0x)?([0-9a-f]{64})$/i.exec(text.trim())?.[1];
  if (hex !== undefined) return `0x${hex.toLowerCase()}`;
  const hint = "It is 0x and 64 hex digits. List recent ones with: knirv audit list";
  throw invalid("bad_hash", `"${text}" is not a transaction hash or a record id.`, hint);
}

export const ContentHashSchema = v.pipe(
  v.string(),
  v.regex(/^sha256:[0-9a-f]{64}$/, "must be sha256: and 64 lower-case hex digits"),
  v.transform((text) => text as ContentHash),
);

export const TxHashSchema = v.pipe(
  v.string(),
  v.regex(/^0x[0-9a-f]{64}$/, "must be 0x and 64 lower-case hex digits"),
  v.transform((text) => text as TxHash),
);
