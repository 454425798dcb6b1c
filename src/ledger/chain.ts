import { invalid, KnirvError } from "../platform/errors.js";
import { hashEntry } from "../protocol/entry.js";
import { encodeGenesis, type Genesis } from "../protocol/genesis.js";
import { hashTransaction, type TxHash } from "../protocol/hash.js";
import { appendLeaf, rootOf, type TreeHead, type TreeNode } from "../protocol/merkle.js";
import type { Verified } from "../protocol/transaction.js";
import { applyTransaction } from "./machine.js";
import type { Sql } from "./store/database.js";
import type { Draft } from "./store/draft.js";
import { blocks, entries, nodes } from "./store/tables.js";
import { lastBlock, readNodes } from "./store/tree.js";

/** Where an accepted transaction stands in the log. */
export interface Accepted {
  txHash: TxHash;
  index: number;
  height: number;
}

/** A block being built inside a database transaction. Making new blocks and replaying old ones both use it. */
export interface OpenBlock {
  readonly height: number;
  readonly time: number;
  /** Applies and logs a transaction, or throws and changes nothing. */
  add(tx: Verified): Promise<Accepted>;
  head(): TreeHead;
  /** Ends the block with a checkpoint of `head()`. It is written when its draft is flushed. */
  seal(checkpoint: string): Tip;
}

/** The end of the log, from which the next block starts. */
export interface Tip {
  height: number;
  time: number;
  size: number;
  /** The complete subtrees that make up the tree. */
  edge: readonly TreeNode[];
}

/** Where block 0 starts. */
export const EMPTY_TIP: Tip = { height: -1, time: 0, size: 0, edge: [] };

/** `sealed` is the block that this process made last. If the log still ends in it, its tree need not be read. */
export async function readTip(sql: Sql, sealed?: { tip: Tip; checkpoint: string }): Promise<Tip> {
  const { height, time, size, checkpoint } = await lastBlock(sql);
  if (sealed?.checkpoint === checkpoint) return { height, time, size, edge: sealed.tip.edge };
  return { height, time, size, edge: await readNodes(sql, { start: 0, end: size }) };
}

/** Whether the rules turned a transaction down, as opposed to the store failing under them. */
export function isRefusal(error: unknown): boolean {
  return error instanceof KnirvError && ["invalid", "not_found", "denied"].includes(error.kind);
}

/** Opens the block after `tip`. Block 0 starts with the genesis document. Time never runs back, even if the clock does. */
export function openBlock(state: Draft, genesis: Genesis, tip: Tip, clock: number): OpenBlock {
  const edge = [...tip.edge];
  const height = tip.height + 1;
  const time = Math.max(clock, tip.time);
  const logged = new Set<TxHash>();
  let size = tip.size;

  function log(raw: Uint8Array, hash: TxHash): Accepted {
    state.append(entries, { idx: size, hash, height, time, raw });
    for (const node of appendLeaf(edge, hashEntry({ time, raw }))) state.append(nodes, node);
    logged.add(hash);
    return { txHash: hash, index: size++, height };
  }

  if (height === 0) log(encodeGenesis(genesis), hashTransaction(encodeGenesis(genesis)));

  return {
    height,
    time,
    async add(tx) {
      try {
        await state.attempt(() => applyTransaction({ tx, genesis, time, idx: size, state }));
      } catch (error) {
        // Its sequence or its rule always refuses a second copy, so only a refusal needs this look-up.
        const isLogged = async (): Promise<boolean> =>
          logged.has(tx.hash) ||
          (await state.reader.all("SELECT idx FROM entries WHERE hash = ?", [tx.hash])).length > 0;
        if (!isRefusal(error) || !(await isLogged())) throw error;
        const hint = `It counts once. See it: knirv node tx ${tx.hash}`;
        throw invalid("duplicate_transaction", `Transaction ${tx.hash} is already in the log.`, hint);
      }
      return log(tx.raw, tx.hash);
    },
    head: () => ({ size, root: rootOf(edge.map((node) => node.hash)) }),
    seal(checkpoint) {
      state.append(blocks, { height, time, size, checkpoint });
      return { height, time, size, edge };
    },
  };
}
