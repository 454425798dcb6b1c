import { createChain } from "../../ledger/create-chain.js";
import { openEmbedded } from "../../ledger/embedded.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readNodeKeys } from "../../ledger/node-key.js";
import { isRetired, retired } from "../../ledger/store/retire.js";
import type { Context } from "../../platform/context.js";
import { writeAtomically } from "../../platform/write-file.js";
import { sharedMarker } from "../ledger.js";
import type { Packages } from "./packages.js";
import { openStorage, openTokens, type Place } from "./storage.js";
import type { Tokens } from "./tokens.js";

/** What a node serves. */
export interface Served {
  ledger: Ledger;
  packages: Pick<Packages, "open" | "receive">;
  tokens: Tokens;
  follower: boolean;
  /** A follower's work, which goes on until `signal` aborts, or rejects because it must not. */
  keepUp?(signal: AbortSignal): Promise<void>;
}

/** The ledger at `place`, which is started if there is none. Several processes may do so at once. */
export async function openServed(ctx: Context, place: Place): Promise<Served> {
  const { database, keys, packages } = await openStorage(ctx, place);
  if (place.database !== undefined && !(await database.hasTable("schema_version"))) {
    await database.write(async (sql) => {
      if (await database.hasTable("schema_version")) return;
      await createChain(ctx, sql, keys);
      ctx.ui.notice(`Started a new chain. Its signing keys are in ${keys.location}.`);
    });
  }
  // Its clients have seen later blocks, and would take it for a rollback.
  if (await isRetired(database)) throw retired(database.location);
  const ledger = await openEmbedded(ctx, database, keys);
  // A node without its keys should fail now, and not at its first transaction.
  await readNodeKeys(keys, ledger.genesis);
  return { ledger, packages, tokens: await openTokens(ctx, place), follower: false };
}

/** Records that strangers can write to the local ledger, so that this home no longer trusts what it names. */
export function markShared(ctx: Context): void {
  writeAtomically(sharedMarker(ctx), "", { replace: true });
}
