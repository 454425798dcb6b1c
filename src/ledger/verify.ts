import { toBase64 } from "../protocol/bytes.js";
import { decodeGenesis } from "../protocol/genesis.js";
import { rootOf } from "../protocol/merkle.js";
import { EMPTY_TIP, type Tip } from "./chain.js";
import type { VerifiedLog, VerifyOptions } from "./ledger.js";
import { blocksQuery } from "./queries/log.js";
import { MAX_PAGE } from "./queries/query.js";
import { createReplayer, differs } from "./replay.js";
import { compareTable } from "./store/compare.js";
import type { Database, Reader, Sql } from "./store/database.js";
import { createSchema } from "./store/migrations.js";
import { selectByKey } from "./store/select.js";
import { withScratch } from "./store/sqlite.js";
import { TABLES } from "./store/schema.js";
import { entries } from "./store/tables.js";
import { lastBlock } from "./store/tree.js";

async function replayLog(stored: Reader, scratch: Sql, options: VerifyOptions): Promise<Tip> {
  const first = await selectByKey(stored, entries, { idx: 0 });
  if (!first) throw differs("entry 0", "it is missing");
  const genesis = decodeGenesis(first.raw);
  if (genesis.verifierKey !== (options.verifierKey ?? genesis.verifierKey)) {
    throw differs("entry 0", `it names the key ${genesis.verifierKey}, not ${options.verifierKey}`);
  }

  const replay = createReplayer(genesis);
  const last = await lastBlock(stored);
  let tip = EMPTY_TIP;
  while (tip.height < last.height) {
    tip = await replay(scratch, tip, await blocksQuery.run(stored, { from: tip.height + 1, limit: MAX_PAGE }));
    options.onProgress?.(tip.size, last.size);
    // Lets a signal handler run, which a chain of resolved promises never does.
    await new Promise(setImmediate);
    options.signal?.throwIfAborted();
  }
  return tip;
}

/** Executes the log again into a scratch database, then compares every row of every table with the stored one. */
export async function verifyDatabase(database: Database, options: VerifyOptions): Promise<VerifiedLog> {
  const tip = await database.snapshot((stored) =>
    withScratch(async (replayed) => {
      await createSchema(replayed);
      const end = await replayLog(stored, replayed, options);
      for (const table of TABLES) {
        const difference = await compareTable(table, { stored, replayed });
        if (difference) throw differs(difference.where, difference.problem);
      }
      return end;
    }),
  );
  const damage = await database.findDamage();
  if (damage !== undefined) throw differs("the database's own indexes", damage);
  return { height: tip.height, entries: tip.size, root: toBase64(rootOf(tip.edge.map((node) => node.hash))) };
}
