import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import { TimeSchema } from "../../protocol/entry.js";
import { ContentHashSchema, TxHashSchema } from "../../protocol/hash.js";
import { PanelSchema, TASK_STATUSES } from "../../protocol/validation.js";
import { assignments, tasks, VerdictsSchema } from "../store/graph-tables.js";
import { select } from "../store/select.js";
import { HeavyLimitSchema } from "./problems.js";
import { LimitSchema, query } from "./query.js";

const TaskSchema = v.object({
  id: TxHashSchema,
  idx: CountSchema,
  time: TimeSchema,
  submitter: AddressSchema,
  author: AddressSchema,
  capability: v.string(),
  version: v.string(),
  package: ContentHashSchema,
  problem: v.optional(TxHashSchema),
  status: v.picklist(TASK_STATUSES),
  panel: PanelSchema,
  verdicts: VerdictsSchema,
});

export type Task = v.InferOutput<typeof TaskSchema>;

export const tasksQuery = query({
  name: "tasks",
  summary: "Validation tasks that match a filter, newest first",
  params: v.object({
    id: v.optional(TxHashSchema),
    status: v.optional(v.picklist(TASK_STATUSES)),
    problem: v.optional(TxHashSchema),
    before: v.optional(CountSchema),
    limit: HeavyLimitSchema,
  }),
  result: v.array(TaskSchema),
  run(sql, { id, status, problem, before, limit }) {
    const where = [
      ["id = ?", id],
      ["status = ?", status],
      ["problem = ?", problem],
      ["idx < ?", before],
    ] as const;
    return select(sql, tasks, { where, orderBy: "idx DESC", limit });
  },
});

export const assignmentsQuery = query({
  name: "assignments",
  summary: "The tasks that wait for a validator's proof, oldest first",
  params: v.object({ validator: AddressSchema, after: v.optional(CountSchema), limit: LimitSchema }),
  result: v.array(v.object({ idx: CountSchema, task: TxHashSchema })),
  run(sql, { validator, after, limit }) {
    return select(sql, assignments, {
      where: [
        ["validator = ?", validator],
        ["idx > ?", after],
      ],
      orderBy: "idx",
      limit,
    });
  },
});
