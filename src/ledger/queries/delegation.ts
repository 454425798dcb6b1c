import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { TermsSchema } from "../../protocol/certificate.js";
import { TimeSchema } from "../../protocol/entry.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import type { Reader } from "../store/database.js";
import { certificates, delegations } from "../store/delegation-tables.js";
import { select, selectByKey } from "../store/select.js";
import { records } from "../store/tables.js";
import { LimitSchema, query } from "./query.js";

const StandingSchema = v.object({
  id: TxHashSchema,
  issuer: AddressSchema,
  terms: TermsSchema,
  time: TimeSchema,
  spent: AmountSchema,
  transferred: AmountSchema,
  calls: CountSchema,
  revoked: v.optional(TimeSchema),
  /** Whether a newer certificate between the same parties has taken its place. */
  replaced: v.boolean(),
});

/** A certificate, and what has become of it. */
export type Standing = v.InferOutput<typeof StandingSchema>;

async function loadStanding(sql: Reader, id: TxHash | undefined): Promise<Standing | null> {
  const row = id && (await selectByKey(sql, certificates, { id }));
  if (!row) return null;
  const { idx: _idx, agent: _agent, ...standing } = row;
  return { ...standing, replaced: (await selectByKey(sql, delegations, row))?.certificate !== id };
}

export const certificateQuery = query({
  name: "certificate",
  summary: "One certificate: by its id, the newest between an issuer and an agent, or the one behind a record",
  params: v.union([
    v.object({ id: TxHashSchema }),
    v.object({ issuer: AddressSchema, agent: AddressSchema }),
    v.object({ record: TxHashSchema }),
  ]),
  result: v.nullable(StandingSchema),
  async run(sql, params) {
    if ("id" in params) return loadStanding(sql, params.id);
    const row = await ("record" in params
      ? selectByKey(sql, records, { id: params.record })
      : selectByKey(sql, delegations, params));
    return loadStanding(sql, row?.certificate);
  },
});

export const certificatesQuery = query({
  name: "certificates",
  summary: "An issuer's newest certificate for each of its agents, in the order of their addresses",
  params: v.object({ issuer: AddressSchema, after: v.optional(AddressSchema), limit: LimitSchema }),
  result: v.array(StandingSchema),
  async run(sql, { issuer, after, limit }) {
    const where = [
      ["issuer = ?", issuer],
      ["agent > ?", after],
    ] as const;
    const found: (Standing | null)[] = [];
    for (const row of await select(sql, delegations, { where, orderBy: "agent", limit })) {
      found.push(await loadStanding(sql, row.certificate));
    }
    return found.filter((standing) => standing !== null);
  },
});

export const DELEGATION_QUERIES = [certificateQuery, certificatesQuery];
