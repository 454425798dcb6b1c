import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { DescriptorSchema, KINDS, RESOURCE_TYPES } from "../../protocol/descriptor.js";
import { TimeSchema } from "../../protocol/entry.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { textSchema } from "../../protocol/payload.js";
import { TERM } from "../../protocol/terms.js";
import { isUri } from "../../protocol/uri.js";
import type { Reader } from "../store/database.js";
import { select, selectByKey } from "../store/select.js";
import type { RowOf } from "../store/table.js";
import { capabilities, entries, uris, versions } from "../store/tables.js";
import { missingRow } from "../store/tree.js";
import { LimitSchema, MAX_PAGE, query } from "./query.js";
import { hasTerm, runSearch } from "./search-plan.js";

const TextSchema = textSchema(1024);

/** One version of a capability, with the transaction that published it. */
export const CapabilitySchema = v.object({
  descriptor: DescriptorSchema,
  txHash: TxHashSchema,
  time: TimeSchema,
  latestVersion: v.string(),
  /** Successful calls, of all versions. */
  uses: CountSchema,
});

export type Capability = v.InferOutput<typeof CapabilitySchema>;

async function loadVersion(sql: Reader, row: RowOf<typeof capabilities>, version: string): Promise<Capability | null> {
  const found = await selectByKey(sql, versions, { capability: row.id, version });
  if (!found) return null;
  const entry = await selectByKey(sql, entries, found);
  if (!entry) throw missingRow(`entry ${found.idx}`);
  return {
    descriptor: found.descriptor,
    txHash: entry.hash,
    time: entry.time,
    latestVersion: row.version,
    uses: row.uses,
  };
}

export async function loadLatest(sql: Reader, rows: readonly RowOf<typeof capabilities>[]): Promise<Capability[]> {
  const loaded: Capability[] = [];
  for (const row of rows) {
    const capability = await loadVersion(sql, row, row.version);
    if (!capability) throw missingRow(`${row.id}@${row.version}`);
    loaded.push(capability);
  }
  return loaded;
}

export const capabilityQuery = query({
  name: "capability",
  summary: "One capability by its id, at its latest version unless one is given",
  params: v.object({ id: TextSchema, version: v.optional(TextSchema) }),
  result: v.nullable(CapabilitySchema),
  async run(sql, { id, version }) {
    const row = await selectByKey(sql, capabilities, { id });
    return row ? loadVersion(sql, row, version ?? row.version) : null;
  },
});

export const matchesQuery = query({
  name: "matches",
  summary: "The ids of the capabilities that an id, a name or a URI could mean",
  params: v.object({ reference: TextSchema }),
  result: v.array(v.string()),
  async run(sql, { reference }) {
    const byUri = await selectByKey(sql, uris, { uri: reference });
    // A URI is never matched as a name, which anyone could choose.
    if (isUri(reference)) return byUri ? [byUri.capability] : [];
    const where = [["id = ? OR name = ? OR slug = ?", reference, reference, reference.toLowerCase()]] as const;
    const ids = (await select(sql, capabilities, { where, limit: MAX_PAGE })).map((row) => row.id);
    return ids.toSorted();
  },
});

export const capabilitiesQuery = query({
  name: "capabilities",
  summary: "Capabilities at their latest versions, in the order of their ids",
  params: v.object({
    type: v.optional(v.picklist(KINDS)),
    resourceType: v.optional(v.picklist(RESOURCE_TYPES)),
    owner: v.optional(AddressSchema),
    after: v.optional(TextSchema),
    limit: LimitSchema,
  }),
  result: v.array(CapabilitySchema),
  async run(sql, { type, resourceType, owner, after, limit }) {
    const wanted = [type && TERM.type(type), resourceType && TERM.type(resourceType), owner && TERM.owner(owner)];
    const criteria = wanted.flatMap((term) => (term ? [hasTerm(term, "exact")] : []));
    const order = { columns: ["id"], descending: false } as const;
    const cursor = after === undefined ? undefined : { id: after };
    return loadLatest(sql, await runSearch(sql, { criteria, tests: [], order, bounds: [], after: cursor, limit }));
  },
});

export const versionsQuery = query({
  name: "versions",
  summary: "The newest versions of a capability and their prices",
  params: v.object({ id: TextSchema }),
  result: v.array(v.object({ version: v.string(), price: AmountSchema })),
  async run(sql, { id }) {
    const rows = await select(sql, versions, { where: [["capability = ?", id]], orderBy: "idx DESC", limit: MAX_PAGE });
    return rows.map(({ version, descriptor }) => ({ version, price: descriptor.gasFeeNRN }));
  },
});
