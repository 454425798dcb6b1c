import type { Genesis } from "../../protocol/genesis.js";
import { decodeTransaction, readVerified, type Verified, verifyTransaction } from "../../protocol/transaction.js";
import type { Signed, Verdict } from "./job.js";

/** A thread costs as much to start as this many checks, so a command that makes a few never starts one. */
const WORTH_A_THREAD = 500;

let checked = 0;

/** Has other cores check signatures while this one executes. A verdict that is missing means: check it yourself. */
export async function checkAhead({ chainId, verifierKey }: Genesis, items: readonly Signed[]): Promise<Verdict[]> {
  if ((checked += items.length) < WORTH_A_THREAD) return [];
  return import("./threads.js").then(
    ({ runOnThread }) => runOnThread({ chainId, verifierKey, items }),
    () => [],
  );
}

/** A transaction that was not found good is checked here in full, which also says what is wrong with it. */
export function verifiedBy(verdict: Verdict | undefined, raw: Uint8Array, { chainId }: Genesis): Verified {
  return verdict === true ? readVerified(raw) : verifyTransaction(decodeTransaction(raw), chainId);
}
