import { KnirvError } from "../platform/errors.js";
import type { Genesis } from "../protocol/genesis.js";
import { decodeTransaction, type Verified, verifyTransaction } from "../protocol/transaction.js";
import { type Accepted, openBlock, readTip } from "./chain.js";
import type { NodeKeys } from "./node-key.js";
import type { Database, Sql } from "./store/database.js";

const MOST_PER_BLOCK = 2000;

interface Waiting {
  tx: Verified;
  resolve(accepted: Accepted): void;
  reject(error: unknown): void;
}

export interface Sequencer {
  submit(raw: Uint8Array): Promise<Accepted>;
  /** Resolves when nothing is waiting. */
  idle(): Promise<void>;
}

/** Whether the rules turned a transaction down, as opposed to the store failing under them. */
function isRefusal(error: unknown): boolean {
  return error instanceof KnirvError && ["invalid", "not_found", "denied"].includes(error.kind);
}

/** Orders transactions into blocks. Those that arrive together share one block, and so one sync of the disk. */
export function createSequencer(database: Database, genesis: Genesis, keys: NodeKeys, now: () => number): Sequencer {
  const queue: Waiting[] = [];
  let running: Promise<void> | undefined;

  /** Returns the answers, which must not be given before the commit. */
  async function buildBlock(sql: Sql, batch: Waiting[]): Promise<(() => void)[]> {
    const tip = await readTip(sql);
    const block = openBlock(sql, genesis, tip, now());
    const answers: (() => void)[] = [];
    for (const waiting of batch) {
      try {
        const accepted = await block.add(waiting.tx);
        answers.push(() => waiting.resolve(accepted));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        answers.push(() => waiting.reject(error));
      }
    }
    const head = block.head();
    if (head.size > tip.size) await block.seal(keys.checkpoints.sign(head));
    return answers;
  }

  async function drain(): Promise<void> {
    do {
      await new Promise(setImmediate);
      const batch = queue.splice(0, MOST_PER_BLOCK);
      try {
        for (const answer of await database.write((sql) => buildBlock(sql, batch))) answer();
      } catch (error) {
        for (const waiting of batch) waiting.reject(error);
      }
    } while (queue.length > 0);
    running = undefined;
  }

  return {
    submit: (raw) =>
      new Promise((resolve, reject) => {
        queue.push({ tx: verifyTransaction(decodeTransaction(raw), genesis.chainId), resolve, reject });
        running ??= drain();
      }),
    idle: () => running ?? Promise.resolve(),
  };
}
