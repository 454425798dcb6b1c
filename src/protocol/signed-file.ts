import * as v from "valibot";
import { codeOf, type KnirvError } from "../platform/errors.js";
import { Base64Schema, toBase64 } from "./bytes.js";
import { decodeTransaction, type Verified, verifyTransaction } from "./transaction.js";

/** One signed transaction as a file, such as a certificate or a proof. It needs no ledger to be checked. */
export interface SignedFile {
  format: string;
  chainId: string;
  /** Base64. */
  transaction: string;
}

export function toSignedFile(format: string, chainId: string, raw: Uint8Array): SignedFile {
  return { format, chainId, transaction: toBase64(raw) };
}

export function signedFileSchema(
  format: string,
): v.GenericSchema<unknown, { chainId: string; transaction: Uint8Array }> {
  return v.strictObject({ format: v.literal(format), chainId: v.string(), transaction: Base64Schema });
}

interface Reading<Content> {
  format: string;
  /** Gives the file's JSON. Its failure to parse counts as the file's. */
  load(): unknown;
  read(tx: Verified): Content;
  reject(problem: string): KnirvError;
}

export function openSignedFile<Content>({ format, load, read, reject }: Reading<Content>): {
  chainId: string;
  tx: Verified;
  content: Content;
} {
  try {
    const { chainId, transaction } = v.parse(signedFileSchema(format), load());
    const tx = verifyTransaction(decodeTransaction(transaction), chainId);
    return { chainId, tx, content: read(tx) };
  } catch (error) {
    const isSignature = ["bad_signature", "wrong_signer"].includes(codeOf(error) ?? "");
    throw reject(isSignature ? "its signature is not valid" : `it is altered, or is no ${format} file`);
  }
}
