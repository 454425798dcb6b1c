import type { Context } from "../platform/context.js";
import { toHex } from "../protocol/bytes.js";
import { DEFAULT_FEE, type Genesis, GENESIS_FORMAT } from "../protocol/genesis.js";
import { EMPTY_TIP, openBlock } from "./chain.js";
import type { KeyStore } from "./key-store.js";
import { createNodeKeys } from "./node-key.js";
import type { Sql } from "./store/database.js";
import { createDraft } from "./store/draft.js";
import { createSchema } from "./store/migrations.js";

/** Starts a new chain in an empty database, with new keys. Its id is unique, so no other takes its transactions. */
export async function createChain(world: Pick<Context, "now" | "random">, sql: Sql, keys: KeyStore): Promise<void> {
  const chainId = `knirv-local-${toHex(world.random(6))}`;
  const { checkpoints, operator, text } = createNodeKeys(chainId, world.random);
  const genesis: Genesis = {
    format: GENESIS_FORMAT,
    chainId,
    verifierKey: checkpoints.verifierKey,
    operator: operator.address,
    fee: DEFAULT_FEE,
  };
  await createSchema(sql);
  const draft = createDraft(sql);
  const block = openBlock(draft, genesis, EMPTY_TIP, world.now());
  block.seal(checkpoints.sign(block.head()));
  await draft.flush();
  await keys.write(text, sql);
}
