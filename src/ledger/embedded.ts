import type { Context } from "../platform/context.js";
import { decodeGenesis, type Genesis } from "../protocol/genesis.js";
import type { KeyStore } from "./key-store.js";
import type { Ledger } from "./ledger.js";
import type { NodeKeys } from "./node-key.js";
import type { Sequencer } from "./sequencer.js";
import type { Database } from "./store/database.js";
import { migrate } from "./store/migrations.js";
import { selectByKey } from "./store/select.js";
import { entries } from "./store/tables.js";
import { missingRow } from "./store/tree.js";

/** Brings a ledger to the current schema, and reads which chain it holds. */
export async function readGenesis(database: Database): Promise<Genesis> {
  await migrate(database);
  const first = await selectByKey(database, entries, { idx: 0 });
  if (!first) throw missingRow("its genesis entry");
  return decodeGenesis(first.raw);
}

/** A node in this process, on `database`, which it closes when it is closed. Reading loads no signing code. */
export async function openEmbedded(
  world: Pick<Context, "now" | "random">,
  database: Database,
  keyStore: KeyStore,
): Promise<Ledger> {
  const genesis = await readGenesis(database);

  let keys: Promise<NodeKeys> | undefined;
  let sequencer: Promise<Sequencer> | undefined;
  const nodeKeys = (): Promise<NodeKeys> =>
    (keys ??= import("./node-key.js").then((file) => file.readNodeKeys(keyStore, genesis)));
  const startSequencer = async (): Promise<Sequencer> => {
    const { createSequencer } = await import("./sequencer.js");
    return createSequencer(database, genesis, await nodeKeys(), () => world.now());
  };

  const ledger: Ledger = {
    genesis,
    location: database.location,
    read: (query, params) => query.run(database, params),
    submit: async (raw) => (await (sequencer ??= startSequencer())).submit(raw),
    async *follow(options) {
      yield* (await import("./tail.js")).tailLog(database, options);
    },
    async faucet(to, value) {
      const [{ send }, { FAUCET }] = await Promise.all([import("./send.js"), import("../protocol/transfer.js")]);
      const operator = { signer: (await nodeKeys()).operator, now: world.now, random: world.random };
      return send(ledger, operator, { type: FAUCET, to, value, fee: 0n });
    },
    async verify(options = {}) {
      const { verifyDatabase } = await import("./verify.js");
      // A log that was rewritten whole would name a new key, so the key file is the anchor when no key is given.
      return verifyDatabase(database, {
        ...options,
        verifierKey: options.verifierKey ?? (await nodeKeys()).checkpoints.verifierKey,
      });
    },
    async close() {
      await sequencer?.then(
        (started) => started.idle(),
        () => undefined,
      );
      await database.close();
    },
  };
  return ledger;
}
