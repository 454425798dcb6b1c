import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { textSchema } from "../../protocol/payload.js";
import { INTERACTIONS, RecordSchema, STATUSES, unknownRecord } from "../../protocol/record.js";
import type { Reader } from "../store/database.js";
import { type Condition, select, selectByKey, selectOne } from "../store/select.js";
import { records } from "../store/tables.js";
import { LimitSchema, query } from "./query.js";
import { sparsestFirst } from "./record-plan.js";

export const recordQuery = query({
  name: "record",
  summary: "One record by its id",
  params: v.object({ id: TxHashSchema }),
  result: v.nullable(RecordSchema),
  run: async (sql, key) => (await selectByKey(sql, records, key))?.record ?? null,
});

export const RecordFilterSchema = v.object({
  capability: v.optional(textSchema(1024)),
  initiator: v.optional(AddressSchema),
  type: v.optional(v.picklist(INTERACTIONS)),
  status: v.optional(v.picklist(STATUSES)),
  /** Unix seconds: from `since`, and before `until`. */
  since: v.optional(CountSchema),
  until: v.optional(CountSchema),
});

export type RecordFilter = v.InferOutput<typeof RecordFilterSchema>;

/** Block times never run back, so a time is a place in the log, and every index can be used with it. */
async function firstIndexAt(sql: Reader, time: number | undefined): Promise<number | undefined> {
  if (time === undefined) return undefined;
  const first = await selectOne(sql, records, { where: [["time >= ?", time]], orderBy: "time, idx" });
  return first?.idx ?? Number.MAX_SAFE_INTEGER;
}

export async function recordConditions(sql: Reader, filter: RecordFilter): Promise<Condition[]> {
  const { capability, initiator, type, status } = filter;
  return sparsestFirst(sql, { capability, initiator, type, status }, [
    ["idx >= ?", await firstIndexAt(sql, filter.since)],
    ["idx < ?", await firstIndexAt(sql, filter.until)],
  ]);
}

export const recordsQuery = query({
  name: "records",
  summary: "Records that match a filter, newest first unless `oldestFirst`, starting after the record `before`",
  params: v.object({
    ...RecordFilterSchema.entries,
    before: v.optional(TxHashSchema),
    oldestFirst: v.optional(v.boolean()),
    limit: LimitSchema,
  }),
  result: v.array(RecordSchema),
  async run(sql, { before, oldestFirst, limit, ...filter }) {
    const cursor = before && (await selectByKey(sql, records, { id: before }));
    if (before && !cursor) throw unknownRecord(before);
    const where: Condition[] = [
      ...(await recordConditions(sql, filter)),
      [oldestFirst ? "idx > ?" : "idx < ?", cursor?.idx],
    ];
    return (await select(sql, records, { where, orderBy: oldestFirst ? "idx" : "idx DESC", limit })).map(
      (row) => row.record,
    );
  },
});
