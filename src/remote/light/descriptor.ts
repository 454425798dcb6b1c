import type { Capability } from "../../ledger/queries/capabilities.js";
import { KnirvError } from "../../platform/errors.js";
import { toWireJson } from "../../protocol/amount.js";
import { decodeDescriptorPayload, type Descriptor, REGISTER, UPDATE } from "../../protocol/descriptor.js";
import { canonicalJson } from "../../protocol/hash.js";
import { decodeTransaction, verifyTransaction } from "../../protocol/transaction.js";
import { unproven } from "./alarms.js";
import type { CheckedNode } from "./client.js";

function publishedIn(raw: Uint8Array, chainId: string): Descriptor | undefined {
  try {
    const tx = verifyTransaction(decodeTransaction(raw), chainId);
    const descriptor = [REGISTER, UPDATE].includes(tx.action.type) ? decodeDescriptorPayload(tx) : undefined;
    return descriptor?.owner === tx.sender ? descriptor : undefined;
  } catch (error) {
    if (error instanceof KnirvError) return undefined;
    throw error;
  }
}

function spelling(descriptor: Descriptor): string {
  return canonicalJson(JSON.parse(toWireJson(descriptor)));
}

/** Checks that a capability is the one asked for, as its owner signed it, in a transaction that is in the log. */
export async function proveCapability(
  node: CheckedNode,
  chainId: string,
  wanted: { id: string; version?: string | undefined },
  { descriptor, txHash }: Capability,
): Promise<void> {
  const entry = await node.find(txHash);
  const signed = entry && publishedIn(entry.raw, chainId);
  const isWanted = descriptor.id === wanted.id && descriptor.version === (wanted.version ?? descriptor.version);
  if (signed && isWanted && spelling(signed) === spelling(descriptor)) return;
  throw unproven(node.url, `its descriptor of ${wanted.id} is the one that its owner signed and logged`, { txHash });
}
