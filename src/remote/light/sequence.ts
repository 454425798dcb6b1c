import { blocksQuery, type LoggedEntry } from "../../ledger/queries/log.js";
import { MAX_PAGE } from "../../ledger/queries/query.js";
import { RULES } from "../../ledger/rules/index.js";
import { KnirvError } from "../../platform/errors.js";
import { hashTransaction } from "../../protocol/hash.js";
import { decodeTransaction, type Transaction, verifyTransaction } from "../../protocol/transaction.js";
import { ask } from "../node/query.js";
import type { CheckedNode } from "./client.js";

/** The most pages of blocks that are searched for a rival. */
const MAX_PAGES = 200;

function takesSequenceOf(tx: Transaction, raw: Uint8Array, chainId: string): boolean {
  try {
    const other = decodeTransaction(raw);
    if (other.action.sender !== tx.action.sender || other.sequence !== tx.sequence) return false;
    return RULES.get(verifyTransaction(other, chainId).action.type)?.unsequenced !== true;
  } catch (error) {
    if (error instanceof KnirvError) return false;
    throw error;
  }
}

/**
 * The proved entry, after `height`, that took the sequence of `tx`. A sender signs again when told that its sequence
 * is taken, so a node that said so falsely would be paid as often as it liked.
 */
export function proveSequenceTaken(
  node: CheckedNode,
  chainId: string,
  tx: Transaction,
  height: number,
): Promise<LoggedEntry> {
  let from = height + 1;
  return node.expect(`another transaction took the sequence of ${tx.hash}`, async () => {
    for (let page = 0; page < MAX_PAGES; page++) {
      const blocks = await ask(node, blocksQuery, { from, limit: MAX_PAGE });
      const rival = blocks.flatMap((block) => block.entries).find(({ raw }) => takesSequenceOf(tx, raw, chainId));
      if (rival) return node.find(hashTransaction(rival.raw));
      if (blocks.length === 0) break;
      from += blocks.length;
    }
    return null;
  });
}
