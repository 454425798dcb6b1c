import * as v from "valibot";
import { codeOf, unverified } from "../platform/errors.js";
import { Base64Schema, toBase64 } from "../protocol/bytes.js";
import { type CheckpointSigner, createCheckpointSigner } from "../protocol/checkpoint.js";
import type { Genesis } from "../protocol/genesis.js";
import { createSigner, type Signer } from "../protocol/signature.js";
import type { KeyStore } from "./key-store.js";

const FORMAT = "knirv.node-key.v1";

const KeyFileSchema = v.object({ format: v.literal(FORMAT), checkpointSeed: Base64Schema, operatorKey: Base64Schema });

/** A node signs unattended, so its keys are guarded by where they are kept and by no password. */
export interface NodeKeys {
  checkpoints: CheckpointSigner;
  operator: Signer;
}

/** New keys, and the text in which they are kept. */
export function createNodeKeys(chainId: string, random: (length: number) => Uint8Array): NodeKeys & { text: string } {
  const [seed, operatorKey] = [random(32), random(32)];
  const keys = { checkpoints: createCheckpointSigner(chainId, seed), operator: createSigner(operatorKey) };
  const file = { format: FORMAT, checkpointSeed: toBase64(seed), operatorKey: toBase64(operatorKey) };
  return { ...keys, text: `${JSON.stringify(file, null, 2)}\n` };
}

/** Refuses keys that are not the ones in `genesis`: a block signed with them would spoil the chain. */
export async function readNodeKeys(store: KeyStore, genesis: Genesis): Promise<NodeKeys> {
  const hint = "Restore the keys and the ledger from one backup.";
  const damaged = (): Error =>
    unverified("node_key_damaged", `The node's keys, in ${store.location}, are missing or damaged.`, hint);
  const text = await store.read().catch((error: unknown) => {
    throw ["permission_denied", "node_key_needed", "database_unreachable"].includes(codeOf(error) ?? "")
      ? error
      : damaged();
  });
  let keys: NodeKeys;
  try {
    const { checkpointSeed, operatorKey } = v.parse(KeyFileSchema, JSON.parse(text));
    keys = {
      checkpoints: createCheckpointSigner(genesis.chainId, checkpointSeed),
      operator: createSigner(operatorKey),
    };
  } catch {
    // The cause is left out, because a parser's message can quote the keys.
    throw damaged();
  }
  if (keys.checkpoints.verifierKey === genesis.verifierKey && keys.operator.address === genesis.operator) return keys;
  const message = `The keys in ${store.location} are not those that the ledger's genesis names.`;
  throw unverified("node_key_mismatch", message, hint);
}
