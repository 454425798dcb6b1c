import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { RecordSchema, STATUSES, unknownRecord } from "../../protocol/record.js";
import { type Condition, select, selectByKey, whereClause } from "../store/select.js";
import { records } from "../store/tables.js";
import { MAX_PAGE, query } from "./query.js";
import { recordConditions, RecordFilterSchema } from "./records.js";

/** The most records that one answer sums, so that no request keeps a node busy for long. */
const RECORDS_PER_ANSWER = 10_000;

const GroupSchema = v.object({
  capability: v.string(),
  /** Null for something outside the registry. */
  owner: v.nullable(AddressSchema),
  type: RecordSchema.entries.interactionType,
  status: v.picklist(STATUSES),
  price: AmountSchema,
  calls: CountSchema,
  /** Unix seconds. */
  latest: CountSchema,
});

export type UsageGroup = v.InferOutput<typeof GroupSchema>;

export const usageQuery = query({
  name: "usage",
  summary: "Counts of matching records below the log index `before`, and the `before` of the next answer",
  params: v.object({
    ...RecordFilterSchema.entries,
    /** Seconds. No group then spans two periods of this length. */
    period: v.optional(v.pipe(CountSchema, v.minValue(1))),
    before: v.optional(CountSchema),
  }),
  result: v.object({ groups: v.array(GroupSchema), next: v.nullable(CountSchema) }),
  async run(sql, { before, period = Number.MAX_SAFE_INTEGER, ...filter }) {
    const { clause, values } = whereClause([...(await recordConditions(sql, filter)), ["idx < ?", before]]);
    const rows = await sql.all(
      `SELECT capability, (SELECT owner FROM capabilities WHERE id = capability) AS owner, type, status, price,
         COUNT(*) AS calls, MAX(time) AS latest, MIN(idx) AS oldest
       FROM (SELECT capability, type, status, price, time, idx, time - time % ? AS slot
         FROM records${clause} ORDER BY idx DESC LIMIT ?) AS part
       GROUP BY capability, type, status, price, slot ORDER BY oldest`,
      [period, ...values, RECORDS_PER_ANSWER],
    );
    const groups = rows.map((row) => v.parse(GroupSchema, row));
    const isFull = groups.reduce((sum, { calls }) => sum + calls, 0) === RECORDS_PER_ANSWER;
    return { groups, next: isFull ? Math.min(...rows.map(({ oldest }) => Number(oldest))) : null };
  },
});

export const stepsQuery = query({
  name: "steps",
  summary: "The records of a procedure run's steps, oldest first",
  params: v.object({ id: TxHashSchema }),
  result: v.array(RecordSchema),
  async run(sql, { id }) {
    const run = await selectByKey(sql, records, { id });
    if (!run) throw unknownRecord(id);
    // Anyone can write any details, so only what the run's own initiator signed while it was open counts.
    const until = (run.record.timestampCompleted || (run.record.deadline ?? run.time)) + 1;
    const where: Condition[] = [
      ...(await recordConditions(sql, { initiator: run.initiator, until })),
      ["idx > ?", run.idx],
      ["record LIKE ?", `%"procedure":"${id}"%`],
    ];
    const rows = await select(sql, records, { where, orderBy: "idx", limit: MAX_PAGE });
    return rows.map((row) => row.record).filter((record) => record.details?.procedure === id);
  },
});
