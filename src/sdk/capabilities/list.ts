import { capabilitiesQuery, type Capability, versionsQuery } from "../../ledger/queries/capabilities.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import type { Json } from "../../platform/json.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { type CapabilityType, capabilityUriOf, type Descriptor, type Kind, kindOf } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { MEMORY_INPUT_SCHEMA } from "../../protocol/memory.js";
import { ledgerOf } from "../ledger.js";
import { memoryFolder } from "../memory/folder.js";
import { resolveAddress } from "../wallet/choose.js";
import { findCapability } from "./find.js";

export interface CapabilitySummary {
  id: string;
  uri: string;
  name: string;
  version: string;
  owner: Address;
  price: string;
  type: CapabilityType;
  resourceType: Descriptor["resourceType"];
  kind: Kind;
  description: string;
  contentHash: string | undefined;
  uses: number;
}

export function summarize({ descriptor, uses }: Pick<Capability, "descriptor" | "uses">): CapabilitySummary {
  const { id, name, version, owner, capabilityType: type, resourceType, description, contentHash } = descriptor;
  const price = formatAmount(descriptor.gasFeeNRN);
  return {
    id,
    uri: capabilityUriOf(descriptor),
    name,
    version,
    owner,
    price,
    type,
    resourceType,
    kind: kindOf(descriptor),
    description,
    contentHash,
    uses,
  };
}

export interface CapabilityFilter {
  type?: Kind | undefined;
  resourceType?: Descriptor["resourceType"];
  /** An address or a wallet's name. */
  owner?: string | undefined;
  /** The id at which the page before ended. */
  after?: string | undefined;
  limit?: number | undefined;
}

export async function listCapabilities(ctx: Context, filter: CapabilityFilter = {}): Promise<CapabilitySummary[]> {
  const { type, resourceType } = filter;
  const owner = filter.owner === undefined ? undefined : resolveAddress(ctx, filter.owner);
  const ledger = await ledgerOf(ctx);
  const all = pages<Capability>(filter.limit ?? Infinity, (limit, last) =>
    ledger.read(capabilitiesQuery, { type, resourceType, owner, limit, after: last?.descriptor.id ?? filter.after }),
  );
  return (await collect(all)).map(summarize);
}

export interface CapabilityInfo extends CapabilitySummary {
  inputSchema: Json | undefined;
  outputSchema: Json | undefined;
  latestVersion: string;
  versions: { version: string; price: string }[];
  publishedAt: string;
  /** The record of this version's registration. */
  recordId: TxHash;
  /** For a memory service: where this machine keeps its graphs. */
  dataFolder: string | undefined;
  descriptor: { [Key in keyof Descriptor]: Key extends "gasFeeNRN" ? string : Descriptor[Key] };
}

/** A stranger's schema may not be JSON at all, and must still be there to look at. */
function showSchema(text: string | undefined): Json | undefined {
  try {
    return text === undefined ? undefined : (JSON.parse(text) as Json);
  } catch {
    return text;
  }
}

export async function describeCapability(ctx: Context, reference: string): Promise<CapabilityInfo> {
  const capability = await findCapability(ctx, reference);
  const { descriptor, latestVersion, time, txHash } = capability;
  const isMemory = descriptor.capabilityType === "MEMORY_SERVICE";
  const versions = await (await ledgerOf(ctx)).read(versionsQuery, { id: descriptor.id });
  return {
    ...summarize(capability),
    inputSchema: isMemory
      ? MEMORY_INPUT_SCHEMA
      : showSchema(descriptor.inputSchemaJSON ?? descriptor.parametersSchemaJSON),
    outputSchema: showSchema(descriptor.outputSchemaJSON),
    latestVersion,
    versions: versions.map(({ version, price }) => ({ version, price: formatAmount(price) })),
    publishedAt: formatTime(time),
    recordId: txHash,
    dataFolder: isMemory && !descriptor.hosting ? await memoryFolder(ctx, descriptor) : undefined,
    descriptor: { ...descriptor, gasFeeNRN: formatAmount(descriptor.gasFeeNRN) },
  };
}
