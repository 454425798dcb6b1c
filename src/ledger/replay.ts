import { KnirvError, unverified } from "../platform/errors.js";
import { equalBytes } from "../protocol/bytes.js";
import { parseVerifierKey, verifyCheckpoint } from "../protocol/checkpoint.js";
import type { Entry } from "../protocol/entry.js";
import { encodeGenesis, type Genesis } from "../protocol/genesis.js";
import { openBlock, type Tip } from "./chain.js";
import { checkAhead, verifiedBy } from "./checks/ahead.js";
import type { Verdict } from "./checks/job.js";
import type { Sql } from "./store/database.js";
import { createDraft, type Draft } from "./store/draft.js";

/** Signatures in one job, and entries between writes. Executing starts when the first job is done. */
const SLICE = 128;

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

/** Starts checking all of a page's signatures on other cores, and returns what gives the verdicts in order. */
function verdictsOn(genesis: Genesis, page: readonly ClaimedBlock[]): () => Promise<Verdict | undefined> {
  const items = page.flatMap(({ entries, checkpoint }) => [...entries.map(({ raw }) => raw), checkpoint]);
  const slices = Array.from({ length: Math.ceil(items.length / SLICE) }, (_, n) =>
    checkAhead(genesis, items.slice(n * SLICE, (n + 1) * SLICE)),
  );
  let taken = 0;
  return async () => {
    const place = taken++;
    return (await slices[Math.floor(place / SLICE)])?.[place % SLICE];
  };
}

/** Returns a function that executes blocks again on `sql`, checking each signature, rule and root. */
export function createReplayer(genesis: Genesis): (sql: Sql, tip: Tip, page: readonly ClaimedBlock[]) => Promise<Tip> {
  const key = parseVerifierKey(genesis.verifierKey);

  async function replayBlock(
    draft: Draft,
    tip: Tip,
    claimed: ClaimedBlock,
    nextVerdict: () => Promise<Verdict | undefined>,
  ): Promise<Tip> {
    const name = `block ${tip.height + 1}`;
    const block = openBlock(draft, genesis, tip, claimed.time);
    if (claimed.height !== block.height) throw differs(name, "it is missing");
    if (claimed.time !== block.time) throw differs(name, "it is older than the block before it");
    if (claimed.entries.length === 0) throw differs(name, "it has no entries");

    for (const [offset, { index, time, raw }] of claimed.entries.entries()) {
      const [entry, verdict] = [`entry ${tip.size + offset}`, await nextVerdict()];
      if (index !== tip.size + offset) throw differs(entry, "it is missing");
      if (time !== block.time) throw differs(entry, `its time is not that of ${name}`);
      if (index > 0) await at(entry, () => block.add(verifiedBy(verdict, raw, genesis)));
      else if (!equalBytes(raw, encodeGenesis(genesis))) throw differs(entry, "it is not the genesis document");
    }

    const verdict = await nextVerdict();
    const signed =
      typeof verdict === "object" ? verdict : await at(name, () => verifyCheckpoint(claimed.checkpoint, key));
    const { size, root } = block.head();
    if (signed.size !== size)
      throw differs(name, `its checkpoint signs ${signed.size} entries, but the log has ${size}`);
    if (!equalBytes(signed.root, root))
      throw differs(name, "its entries do not give the root that its checkpoint signs");
    return block.seal(claimed.checkpoint);
  }

  return async (sql, start, page) => {
    const [draft, nextVerdict] = [createDraft(sql), verdictsOn(genesis, page)];
    let [tip, flushed] = [start, start.size];
    for (const claimed of page) {
      tip = await replayBlock(draft, tip, claimed, nextVerdict);
      // The next block must read its state from the tables, as it did when it was made.
      await draft.flushState();
      if (tip.size - flushed < SLICE) continue;
      await draft.flush();
      flushed = tip.size;
    }
    await draft.flush();
    return tip;
  };
}
