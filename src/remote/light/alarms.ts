import { type KnirvError, unverified } from "../../platform/errors.js";

function distrust(url: string): string {
  return `Ask its operator. If the ledger was replaced on purpose, trust it afresh with: knirv network forget ${url}`;
}

/** Two checkpoints under one key. With --json they are printed, and are evidence that anyone can check. */
export interface Evidence {
  pinned: string;
  offered: string;
}

export function keyChanged(url: string, expected: string): KnirvError {
  const message = `${url} does not sign with the key that is pinned for it, ${expected}.`;
  return unverified("node_key_changed", message, distrust(url), { details: { expected } });
}

export function proofsWithdrawn(url: string): KnirvError {
  const message = `A key is pinned for ${url}, but what answers there now gives no checkpoint.`;
  return unverified("proofs_withdrawn", message, distrust(url));
}

export function rolledBack(url: string, sizes: { pinned: number; offered: number }, evidence: Evidence): KnirvError {
  const message = `The history at ${url} was rolled back: it had ${sizes.pinned} entries, and now has ${sizes.offered}.`;
  return unverified("history_rolled_back", message, distrust(url), { details: { ...evidence } });
}

export function rewritten(url: string, size: number, evidence: Evidence): KnirvError {
  const message = `The history at ${url} was rewritten: its first ${size} entries are not those seen before.`;
  return unverified("history_rewritten", message, distrust(url), { details: { ...evidence } });
}

/** `claim` completes "The node cannot prove that …". */
export function unproven(url: string, claim: string, details: Record<string, unknown> = {}): KnirvError {
  const hint = "Do not rely on this node until its operator has run: knirv node verify";
  return unverified("unproven", `${url} cannot prove that ${claim}.`, hint, { details });
}
