import { MIB } from "../platform/limits.js";
import type { Genesis } from "../protocol/genesis.js";
import type { Verified } from "../protocol/transaction.js";
import { type Accepted, isRefusal, openBlock, readTip } from "./chain.js";
import { checkAhead, verifiedBy } from "./checks/ahead.js";
import type { NodeKeys } from "./node-key.js";
import type { Database, Sql } from "./store/database.js";
import { createDraft } from "./store/draft.js";

const MOST_PER_BLOCK = 2000;
/** A block is read whole, by followers too, so it ends with the transaction that takes it past this. */
const BLOCK_BYTES = 4 * MIB;
const WORTH_A_SYNC = 64;

interface Arrival {
  raw: Uint8Array;
  resolve(accepted: Accepted): void;
  reject(error: unknown): void;
}

type Waiting = Arrival & { tx: Verified };

export interface Sequencer {
  submit(raw: Uint8Array): Promise<Accepted>;
  /** Resolves when nothing is waiting. */
  idle(): Promise<void>;
}

/** Orders transactions into blocks. Those that arrive together share one block, and so one sync of the disk. */
export function createSequencer(database: Database, genesis: Genesis, keys: NodeKeys, now: () => number): Sequencer {
  const arrivals: Arrival[] = [];
  const queue: Waiting[] = [];
  /** The last group of arrivals that has yet to join the queue. */
  let admitting: Promise<void> | undefined;
  let sealed: Parameters<typeof readTip>[1];
  let running: Promise<void> | undefined;

  /** Returns the answers, which must not be given before the commit. */
  async function buildBlock(sql: Sql, batch: Waiting[]): Promise<(() => void)[]> {
    const tip = await readTip(sql, sealed);
    const draft = createDraft(sql);
    const block = openBlock(draft, genesis, tip, now());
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
    const checkpoint = head.size > tip.size ? keys.checkpoints.sign(head) : undefined;
    if (checkpoint !== undefined) sealed = { tip: block.seal(checkpoint), checkpoint };
    await draft.flush();
    return answers;
  }

  async function drain(): Promise<void> {
    do {
      await new Promise(setImmediate);
      // A sync costs as much as many transactions, so a small block waits for those that are being checked.
      if (queue.length < WORTH_A_SYNC) await admitting;
      let bytes = 0;
      const last = queue.findIndex(
        ({ raw }, place) => (bytes += raw.length) > BLOCK_BYTES || place === MOST_PER_BLOCK - 1,
      );
      const batch = queue.splice(0, last + 1 || queue.length);
      try {
        for (const answer of await database.write((sql) => buildBlock(sql, batch))) answer();
      } catch (error) {
        for (const waiting of batch) waiting.reject(error);
      }
    } while (queue.length > 0);
    running = undefined;
  }

  /** Groups are checked side by side, but join the queue in the order in which they came. */
  function admit(): void {
    const group = arrivals.splice(0);
    // A lone transaction is checked sooner here than a thread could be woken for it.
    const isAlone = group.length === 1 && !admitting && !running;
    const checking = isAlone
      ? Promise.resolve([])
      : checkAhead(
          genesis,
          group.map(({ raw }) => raw),
        );
    const admitted: Promise<void> = Promise.all([checking, admitting]).then(([verdicts]) => {
      group.forEach((arrival, place) => {
        try {
          queue.push(Object.assign(arrival, { tx: verifiedBy(verdicts[place], arrival.raw, genesis) }));
        } catch (error) {
          arrival.reject(error);
        }
      });
      if (queue.length > 0) running ??= drain();
      if (admitting === admitted) admitting = undefined;
    });
    admitting = admitted;
  }

  return {
    submit: (raw) =>
      new Promise((resolve, reject) => {
        if (arrivals.push({ raw, resolve, reject }) === 1) setImmediate(admit);
      }),
    async idle() {
      while (arrivals.length > 0 || admitting || running) await (admitting ?? running ?? new Promise(setImmediate));
    },
  };
}
