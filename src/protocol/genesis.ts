import * as v from "valibot";
import { unverified } from "../platform/errors.js";
import { AddressSchema } from "./address.js";
import { AmountSchema, toWireJson } from "./amount.js";
import { fromUtf8, utf8 } from "./bytes.js";
import { canonicalJson } from "./hash.js";

export const GENESIS_FORMAT = "knirv.genesis.v1";

/** 0.001 NRN. */
export const DEFAULT_FEE = 1000n;

const GenesisSchema = v.object({
  format: v.literal(GENESIS_FORMAT),
  chainId: v.string(),
  /** The key that signs checkpoints. */
  verifierKey: v.string(),
  /** The account that receives fees and signs for the faucet. */
  operator: AddressSchema,
  /** The least fee of a transaction that is not free. */
  fee: AmountSchema,
});

/** Leaf 0 of the log, which fixes a chain's identity and terms. */
export type Genesis = v.InferOutput<typeof GenesisSchema>;

export function encodeGenesis(genesis: Genesis): Uint8Array {
  return utf8(canonicalJson(JSON.parse(toWireJson(genesis))));
}

export function decodeGenesis(raw: Uint8Array): Genesis {
  try {
    return v.parse(GenesisSchema, JSON.parse(fromUtf8(raw)));
  } catch (cause) {
    const message = `Entry 0 of the log is not a ${GENESIS_FORMAT} document.`;
    throw unverified("bad_genesis", message, "Restore the ledger from a backup.", { cause });
  }
}
