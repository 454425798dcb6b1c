import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { toKnirvError, unverified } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { readJson } from "../../platform/read-document.js";
import { parseVerifierKey } from "../../protocol/checkpoint.js";
import { hashJson } from "../../protocol/hash.js";
import { badReceipt, type Claims, verifyReceipt } from "../../protocol/receipt.js";

export interface ReceiptCheck {
  /** The verifier key of a node that you trust. It must not come from the receipt's sender. */
  key: string;
  /** Data to compare with the recorded hashes. */
  input?: Json | undefined;
  output?: Json | undefined;
}

export interface VerifiedReceipt extends Claims {
  valid: true;
  /** Which data was compared with its recorded hash. */
  checked: { input: boolean; output: boolean };
}

function checkData(side: "input" | "output", data: Json | undefined, recorded: string | undefined): boolean {
  if (data === undefined) return false;
  if (hashJson(data) === recorded) return true;
  const message = `The receipt is genuine, but this ${side} is not the one recorded: it hashes to ${hashJson(data)}, and the record has ${recorded ?? "none"}.`;
  throw unverified(`${side}_mismatch`, message, `Give the call's exact ${side}, as JSON.`);
}

/** Works offline, and touches no home. */
export function checkReceipt(receipt: unknown, { key, input, output }: ReceiptCheck): VerifiedReceipt {
  const { chainId, record, capability, certificate } = verifyReceipt(receipt, parseVerifierKey(key));
  const checked = {
    input: checkData("input", input, record.inputHash),
    output: checkData("output", output, record.outputHash),
  };
  return { valid: true, chainId, record, capability, certificate, checked };
}

/** A file that no longer parses has been altered like any other, so that too fails verification. */
export function readReceipt(ctx: Context, file: string): Json {
  try {
    return readJson(resolve(ctx.cwd, file));
  } catch (cause) {
    const error = toKnirvError(cause);
    throw ["bad_syntax", "bad_encoding", "inexact_number"].includes(error.code) ? badReceipt(error.message) : error;
  }
}
