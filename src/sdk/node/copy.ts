import { setImmediate as yieldToSignals } from "node:timers/promises";
import type { VerifiedLog } from "../../ledger/ledger.js";
import { readNodeKeys } from "../../ledger/node-key.js";
import { copyLedger } from "../../ledger/store/copy.js";
import type { Database } from "../../ledger/store/database.js";
import { lastBlock } from "../../ledger/store/tree.js";
import { readGenesis } from "../../ledger/embedded.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid } from "../../platform/errors.js";
import { toBase64 } from "../../protocol/bytes.js";
import { parseVerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import type { Storage } from "./storage.js";

export interface Copied extends VerifiedLog {
  chainId: string;
  packages: number;
}

export async function requireEmpty(database: Database): Promise<void> {
  if (!(await database.hasTable("schema_version"))) return;
  throw invalid("database_not_empty", `${database.location} already holds a ledger.`, "Give a new, empty database.");
}

async function copyPackages(ctx: Context, from: Storage, to: Storage): Promise<number> {
  let copied = 0;
  for (const content of await from.packages.list()) {
    ctx.signal.throwIfAborted();
    const stream = await from.packages.open(content.hash, 0);
    if (!stream) continue;
    try {
      await to.packages.add(content, stream.chunks);
      copied++;
    } catch (error) {
      if (codeOf(error) !== "hash_mismatch") throw error;
      ctx.ui.warn(`The package ${content.hash} is damaged, and was left out.`);
    }
  }
  return copied;
}

/**
 * Copies one moment of a ledger, which may be in use, with its keys and packages. It arrives whole or not at all.
 * A package is stored before the transaction that names it, so copying them afterwards leaves none out.
 */
export async function copyStorage(ctx: Context, from: Storage, to: Storage): Promise<Copied> {
  const genesis = await readGenesis(from.database);
  await readNodeKeys(from.keys, genesis);
  const keys = await from.keys.read();
  const progress = ctx.ui.progress("Copying rows");
  const onProgress = async (rows: number): Promise<void> => {
    progress.update(rows);
    await yieldToSignals(undefined, { signal: ctx.signal });
  };
  try {
    return await from.database.snapshot(async (source) => {
      const { height, checkpoint } = await lastBlock(source);
      const { size, root } = verifyCheckpoint(checkpoint, parseVerifierKey(genesis.verifierKey));
      const packages = await copyPackages(ctx, from, to);
      await to.database.write(async (sql) => {
        await copyLedger(source, sql, onProgress);
        await to.keys.write(keys, sql);
      });
      return { chainId: genesis.chainId, height, entries: size, root: toBase64(root), packages };
    });
  } finally {
    progress.finish();
  }
}
