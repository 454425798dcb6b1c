import { capabilitiesQuery, type Capability } from "../../ledger/queries/capabilities.js";
import { entryQuery } from "../../ledger/queries/log.js";
import { pages } from "../../ledger/queries/query.js";
import { recordsQuery } from "../../ledger/queries/records.js";
import type { Context } from "../../platform/context.js";
import type { Address } from "../../protocol/address.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { isCallable } from "../calls/schemas.js";
import { ledgerOf } from "../ledger.js";
import type { Access } from "./access.js";

const MAX_OFFERS = 2000;

/** An id without its type. */
export function labelOf(id: string): string {
  return id.replace(/\.(tool|prompt|resource|memory_service)$/, "");
}

/** Ids come in order, so only the stretch that starts as a glob does is read. */
async function* startingWith(ctx: Context, prefix: string, owner: Address | undefined): AsyncGenerator<Descriptor> {
  const ledger = await ledgerOf(ctx);
  const first = prefix.slice(0, -1) || undefined;
  const all = pages<Capability>(Infinity, (limit, last) =>
    ledger.read(capabilitiesQuery, { owner, limit, after: last?.descriptor.id ?? first }),
  );
  for await (const { descriptor } of all) {
    if (descriptor.id.startsWith(prefix)) yield descriptor;
    else if (descriptor.id > prefix) return;
  }
}

/** Where two want one name, the first to be registered comes first and keeps it, so nobody can take a name over. */
async function seniorFirst(ctx: Context, descriptors: Descriptor[]): Promise<Descriptor[]> {
  const ledger = await ledgerOf(ctx);
  const [counts, since] = [new Map<string, number>(), new Map<string, number>()];
  for (const { id } of descriptors) counts.set(labelOf(id), (counts.get(labelOf(id)) ?? 0) + 1);
  for (const { id } of descriptors.filter((one) => counts.get(labelOf(one.id)) !== 1)) {
    const [record] = await ledger.read(recordsQuery, { capability: id, type: "CAPABILITY_REGISTRATION", limit: 1 });
    since.set(id, (record && (await ledger.read(entryQuery, { hash: record.id }))?.index) ?? 0);
  }
  return descriptors.toSorted((first, second) => (since.get(first.id) ?? 0) - (since.get(second.id) ?? 0));
}

/** The latest versions of all that is permitted and can be run. */
export async function permittedCapabilities(ctx: Context, access: Access, owner?: Address): Promise<Descriptor[]> {
  const found = new Map<string, Descriptor>();
  for (const prefix of new Set(access.globs.map((glob) => glob.replace(/[*?].*/s, "")))) {
    for await (const descriptor of startingWith(ctx, prefix, owner)) {
      if (found.size === MAX_OFFERS) {
        ctx.ui.warn(`Only the first ${MAX_OFFERS} capabilities are offered. Narrow --allow, or use --search.`);
        return seniorFirst(ctx, [...found.values()]);
      }
      if (access.permits(descriptor.id) && isCallable(descriptor)) found.set(descriptor.id, descriptor);
    }
  }
  return seniorFirst(ctx, [...found.values()]);
}
