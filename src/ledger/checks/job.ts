import { parseVerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import type { TreeHead } from "../../protocol/merkle.js";
import { decodeTransaction, verifyTransaction } from "../../protocol/transaction.js";

/** A raw transaction, or a checkpoint. */
export type Signed = Uint8Array | string;

export interface Job {
  chainId: string;
  verifierKey: string;
  items: readonly Signed[];
}

/** `true` for a good transaction, and what it signs for a good checkpoint. `false` says only: check it yourself. */
export type Verdict = boolean | TreeHead;

export function runJob({ chainId, verifierKey, items }: Job): Verdict[] {
  const key = items.some((item) => typeof item === "string") ? parseVerifierKey(verifierKey) : undefined;
  return items.map((item) => {
    try {
      if (typeof item === "string") return key !== undefined && verifyCheckpoint(item, key);
      verifyTransaction(decodeTransaction(item), chainId);
      return true;
    } catch {
      return false;
    }
  });
}
