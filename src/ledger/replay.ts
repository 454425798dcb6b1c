import { KnirvError, unverified } from "../platform/errors.js";
import { equalBytes } from "../protocol/bytes.js";
import { parseVerifierKey, verifyCheckpoint } from "../protocol/checkpoint.js";
import type { Entry } from "../protocol/entry.js";
import { encodeGenesis, type Genesis } from "../protocol/genesis.js";
import { decodeTransaction, verifyTransaction } from "../protocol/transaction.js";
import { openBlock, type Tip } from "./chain.js";
import type { Sql } from "./store/database.js";

/** A block as a log claims it to be. */
export interface ClaimedBlock {
  height: number;
  time: number;
  checkpoint: string;
  entries: readonly Entry[];
}

export function differs(where: string, problem: string): KnirvError {
  const hint = "The ledger was altered or damaged. Keep it as evidence, and restore it from a backup.";
  const message = `The ledger does not verify at ${where}: ${problem.replace(/\.$/, "").replace(/^The /, "the ")}.`;
  return unverified("ledger_differs", message, hint, { details: { at: where } });
}

async function at<T>(where: string, check: () => T | Promise<T>): Promise<T> {
  try {
    return await check();
  } catch (error) {
    throw error instanceof KnirvError && error.kind !== "failed" ? differs(where, error.message) : error;
  }
}

/** Returns a function that executes blocks again on `sql`, checking each signature, rule and root. */
export function createReplayer(genesis: Genesis): (sql: Sql, tip: Tip, page: readonly ClaimedBlock[]) => Promise<Tip> {
  const key = parseVerifierKey(genesis.verifierKey);

  async function replayBlock(sql: Sql, tip: Tip, claimed: ClaimedBlock): Promise<Tip> {
    const name = `block ${tip.height + 1}`;
    const block = openBlock(sql, genesis, tip, claimed.time);
    if (claimed.height !== block.height) throw differs(name, "it is missing");
    if (claimed.time !== block.time) throw differs(name, "it is older than the block before it");
    if (claimed.entries.length === 0) throw differs(name, "it has no entries");

    for (const [offset, { index, time, raw }] of claimed.entries.entries()) {
      const entry = `entry ${tip.size + offset}`;
      if (index !== tip.size + offset) throw differs(entry, "it is missing");
      if (time !== block.time) throw differs(entry, `its time is not that of ${name}`);
      if (index > 0) await at(entry, () => block.add(verifyTransaction(decodeTransaction(raw), genesis.chainId)));
      else if (!equalBytes(raw, encodeGenesis(genesis))) throw differs(entry, "it is not the genesis document");
    }

    const signed = await at(name, () => verifyCheckpoint(claimed.checkpoint, key));
    const { size, root } = block.head();
    if (signed.size !== size)
      throw differs(name, `its checkpoint signs ${signed.size} entries, but the log has ${size}`);
    if (!equalBytes(signed.root, root))
      throw differs(name, "its entries do not give the root that its checkpoint signs");
    return block.seal(claimed.checkpoint);
  }

  return async (sql, start, page) => {
    let tip = start;
    for (const claimed of page) tip = await replayBlock(sql, tip, claimed);
    return tip;
  };
}
