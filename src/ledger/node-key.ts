import * as v from "valibot";
import { codeOf, unverified } from "../platform/errors.js";
import { readJson } from "../platform/read-document.js";
import { writeAtomically } from "../platform/write-file.js";
import { Base64Schema, toBase64 } from "../protocol/bytes.js";
import { type CheckpointSigner, createCheckpointSigner } from "../protocol/checkpoint.js";
import type { Genesis } from "../protocol/genesis.js";
import { createSigner, type Signer } from "../protocol/signature.js";

const FORMAT = "knirv.node-key.v1";

const KeyFileSchema = v.object({ format: v.literal(FORMAT), checkpointSeed: Base64Schema, operatorKey: Base64Schema });

/** A node signs unattended, so its keys are guarded by the file's mode and by no password. */
export interface NodeKeys {
  checkpoints: CheckpointSigner;
  operator: Signer;
}

export function createNodeKeys(path: string, chainId: string, random: (length: number) => Uint8Array): NodeKeys {
  const [seed, operatorKey] = [random(32), random(32)];
  const keys = { checkpoints: createCheckpointSigner(chainId, seed), operator: createSigner(operatorKey) };
  const file = { format: FORMAT, checkpointSeed: toBase64(seed), operatorKey: toBase64(operatorKey) };
  writeAtomically(path, `${JSON.stringify(file, null, 2)}\n`);
  return keys;
}

/** Refuses keys that are not the ones in `genesis`: a block signed with them would spoil the chain. */
export function readNodeKeys(path: string, genesis: Genesis): NodeKeys {
  const hint = "Restore the key file and the ledger from one backup.";
  let keys: NodeKeys;
  try {
    const { checkpointSeed, operatorKey } = v.parse(KeyFileSchema, readJson(path));
    keys = {
      checkpoints: createCheckpointSigner(genesis.chainId, checkpointSeed),
      operator: createSigner(operatorKey),
    };
  } catch (error) {
    if (codeOf(error) === "permission_denied") throw error;
    // The cause is left out, because a parser's message can quote the file.
    throw unverified("node_key_damaged", `The node's key file, ${path}, is missing or damaged.`, hint);
  }
  if (keys.checkpoints.verifierKey === genesis.verifierKey && keys.operator.address === genesis.operator) return keys;
  throw unverified("node_key_mismatch", `The keys in ${path} are not those that the ledger's genesis names.`, hint);
}
