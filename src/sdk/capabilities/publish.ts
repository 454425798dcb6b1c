import { existsSync } from "node:fs";
import * as v from "valibot";
import type { Ledger } from "../../ledger/ledger.js";
import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { contentPath } from "../../plugins/content-store.js";
import {
  capabilityIdOf,
  type Descriptor,
  DescriptorSchema,
  encodeDescriptorPayload,
  REGISTER,
  unknownCapability,
  UPDATE,
} from "../../protocol/descriptor.js";
import { ContentHashSchema, type TxHash } from "../../protocol/hash.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { type CapabilitySummary, summarize } from "./list.js";

/** A descriptor without what publishing fills in. */
export type Draft = Partial<Descriptor> & Pick<Descriptor, "capabilityType" | "name" | "version">;

export interface Published extends CapabilitySummary {
  txHash: TxHash;
  /** The record of the registration. It equals `txHash`. */
  recordId: TxHash;
}

/** It goes first, so that a shared ledger never names content that its node lacks. A host keeps its own. */
async function uploadContent(ctx: Context, { store }: Ledger, { contentHash, hosting }: Descriptor): Promise<void> {
  const hash = v.safeParse(ContentHashSchema, contentHash);
  if (!store || hosting || !hash.success) return;
  const path = contentPath(ctx, hash.output);
  if (existsSync(path)) await store.upload(hash.output, path);
}

async function notePlugin(ctx: Context, descriptor: Descriptor): Promise<void> {
  const [runtime, hash] = [descriptor.customMetadata?.runtime, v.safeParse(ContentHashSchema, descriptor.contentHash)];
  if (typeof runtime !== "string" || !hash.success || !existsSync(contentPath(ctx, hash.output))) return;
  const { identityOf, noteVersion } = await import("../plugins/shelf.js");
  // It is published by now, so a list that cannot be written must not look like a failure.
  await noteVersion(ctx, await identityOf(ctx, descriptor, runtime), descriptor.version, hash.output).catch(
    (error: unknown) => ctx.ui.warn(messageOf(error)),
  );
}

/** Signs a descriptor as its owner, and registers it or adds it as a new version. */
export async function publishDescriptor(
  ctx: Context,
  draft: Draft,
  options: { update?: boolean; fee?: bigint | undefined } = {},
): Promise<Published> {
  const ledger = await ledgerOf(ctx);
  const id = draft.id ?? capabilityIdOf(draft.name, draft.capabilityType);
  const previous = await ledger.read(capabilityQuery, { id });
  if (options.update && !previous) throw unknownCapability(id, "Publish its first version with: knirv mcp register");
  const sender = await senderOf(ctx);
  const filled = {
    hosting: previous?.descriptor.hosting,
    ...draft,
    id,
    owner: draft.owner ?? sender.signer.address,
    gasFeeNRN: Number(draft.gasFeeNRN ?? previous?.descriptor.gasFeeNRN ?? 0n),
    timestamp: Math.floor(ctx.now() / 1000),
  };
  const descriptor = parseShape(
    DescriptorSchema,
    filled,
    rejectIn(draft.name, "bad_descriptor", "Correct that field."),
  );
  const willBeRefused = previous && (!options.update || previous.descriptor.owner !== sender.signer.address);
  if (!willBeRefused) await uploadContent(ctx, ledger, descriptor);
  const intent = {
    type: options.update ? UPDATE : REGISTER,
    payload: encodeDescriptorPayload(descriptor),
    fee: options.fee,
  };
  const { txHash } = await send(ledger, sender, intent);
  await notePlugin(ctx, descriptor);
  return { ...summarize({ descriptor, uses: previous?.uses ?? 0 }), txHash, recordId: txHash };
}
