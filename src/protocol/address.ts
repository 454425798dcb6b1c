import { ripemd160 } from "@noble/hashes/legacy.js";
import { bech32 } from "@scure/base";
import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import { sha256 } from "./hash.js";

/** A bech32 account address whose checksum has been checked. */
export type Address = `knirv1${string}`;

const PREFIX = "knirv";

export function addressOf(publicKey: Uint8Array): Address {
  return bech32.encode(PREFIX, bech32.toWords(ripemd160(sha256(publicKey))));
}

export function isAddress(text: string): text is Address {
  const decoded = text.startsWith(`${PREFIX}1`) ? bech32.decodeUnsafe(text) : undefined;
  return decoded?.prefix === PREFIX && bech32.fromWordsUnsafe(decoded.words)?.length === 20;
}

/** Whether `text` was meant as an address, of this chain or another, rather than as a name. */
export function looksLikeAddress(text: string): boolean {
  return /^knirv1|^0x[0-9a-f]{40}$|^[a-z]+1[a-z0-9]{37,}$/i.test(text.trim());
}

/** Also takes the all-capitals form that QR codes use. */
export function parseAddress(text: string): Address {
  const trimmed = text.trim();
  const address = trimmed === trimmed.toUpperCase() ? trimmed.toLowerCase() : trimmed;
  if (isAddress(address)) return address;
  const cause = /^knirv1/i.test(trimmed) ? "its checksum fails, so it has a typo" : "it does not start with knirv1";
  throw invalid("bad_address", `"${text}" is not a KNIRV address: ${cause}.`, "Copy the whole address again.");
}

/** The Cosmos account number: the first 8 bytes of the address's hash, masked to 53 bits. */
export function accountNumberOf(address: string): bigint {
  return BigInt.asUintN(53, Buffer.from(sha256(address)).readBigUInt64BE(0));
}

export const AddressSchema = v.pipe(
  v.string(),
  v.check((text) => isAddress(text), "must be a knirv1 address"),
  v.transform((text) => text as Address),
);
