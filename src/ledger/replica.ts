import { KnirvError, unverified } from "../platform/errors.js";
import { parseVerifierKey, verifyCheckpoint } from "../protocol/checkpoint.js";
import { checkConsistency } from "../protocol/merkle.js";
import { EMPTY_TIP, readTip } from "./chain.js";
import { readGenesis } from "./embedded.js";
import type { Ledger } from "./ledger.js";
import { blocksQuery, consistencyQuery, headQuery } from "./queries/log.js";
import { MAX_PAGE } from "./queries/query.js";
import { createReplayer, differs } from "./replay.js";
import type { Database } from "./store/database.js";
import { createSchema } from "./store/migrations.js";
import { lastBlock } from "./store/tree.js";

/** A copy of another ledger, which holds only the blocks that it has executed itself. */
export interface Replica {
  /** Takes the next page of blocks, and returns both logs' sizes. Rejects, with the evidence, on a fork or a bad block. */
  advance(): Promise<{ size: number; leaderSize: number }>;
}

export async function openReplica(database: Database, leader: Ledger): Promise<Replica> {
  const { genesis } = leader;
  const [replay, key] = [createReplayer(genesis), parseVerifierKey(genesis.verifierKey)];

  if (!(await database.hasTable("schema_version"))) {
    const first = await leader.read(blocksQuery, { from: 0, limit: 1 });
    await database.write(async (sql) => {
      if (await database.hasTable("schema_version")) return;
      await createSchema(sql);
      if ((await replay(sql, EMPTY_TIP, first)).size === 0) throw differs("block 0", "it is missing");
    });
  }
  const own = await readGenesis(database);
  if (own.verifierKey !== genesis.verifierKey) {
    const message = `${database.location} holds the chain ${own.chainId}, and ${leader.location} serves another.`;
    throw unverified("node_key_changed", message, "Check the URL, or give a new, empty database.");
  }

  async function requireOneHistory(held: string, offered: string): Promise<void> {
    const [mine, theirs] = [verifyCheckpoint(held, key), verifyCheckpoint(offered, key)];
    const [older, newer] = mine.size <= theirs.size ? [mine, theirs] : [theirs, mine];
    const range = { oldSize: older.size, size: newer.size };
    const proof = await (newer.size === mine.size
      ? consistencyQuery.run(database, range)
      : leader.read(consistencyQuery, range));
    if (checkConsistency({ older, newer }, proof)) return;
    const message = `${leader.location} has forked: its first ${older.size} entries are not those that it signed before.`;
    throw unverified("history_rewritten", message, "Keep both checkpoints as evidence.", {
      details: { pinned: held, offered },
    });
  }

  return {
    async advance() {
      const [held, head] = [await lastBlock(database), await leader.read(headQuery, {})];
      if (head.checkpoint !== held.checkpoint) await requireOneHistory(held.checkpoint, head.checkpoint);
      if (head.size <= held.size) return { size: held.size, leaderSize: head.size };

      const page = await leader.read(blocksQuery, { from: held.height + 1, limit: MAX_PAGE });
      const { size } = await database.write(async (sql) => {
        // Another follower on this database may have got there first.
        const tip = await readTip(sql);
        if (tip.height !== held.height) return tip;
        return replay(sql, tip, page).catch((error: unknown) => {
          if (error instanceof KnirvError) Object.assign(error.details, { pinned: held.checkpoint, blocks: page });
          throw error;
        });
      });
      return { size, leaderSize: head.size };
    },
  };
}
