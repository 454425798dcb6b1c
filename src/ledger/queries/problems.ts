import * as v from "valibot";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { TimeSchema } from "../../protocol/entry.js";
import { ContentHashSchema, TxHashSchema } from "../../protocol/hash.js";
import { textSchema } from "../../protocol/payload.js";
import { LICENCES, PROBLEM_STATUSES, ProblemSchema, type ProblemStatus, REWARD_KINDS } from "../../protocol/problem.js";
import { fixes, problems, rewards, skills } from "../store/graph-tables.js";
import { select, selectByKey } from "../store/select.js";
import { LimitSchema, query } from "./query.js";

/** Problems and tasks carry their test cases, so their pages are short. */
export const MAX_HEAVY_PAGE = 50;

export const HeavyLimitSchema = v.pipe(LimitSchema, v.maxValue(MAX_HEAVY_PAGE));

const Text = textSchema(1024);

const PostedSchema = v.object({
  id: TxHashSchema,
  idx: CountSchema,
  time: TimeSchema,
  poster: AddressSchema,
  capability: v.optional(v.string()),
  status: v.picklist(PROBLEM_STATUSES),
  solved_by: v.optional(v.string()),
  problem: ProblemSchema,
});

export type Posted = v.InferOutput<typeof PostedSchema>;

export const problemsQuery = query({
  name: "problems",
  summary: "Problems that match a filter, newest first",
  params: v.object({
    id: v.optional(TxHashSchema),
    status: v.optional(v.picklist(PROBLEM_STATUSES)),
    domain: v.optional(Text),
    errorType: v.optional(Text),
    poster: v.optional(AddressSchema),
    /** Unix seconds. */
    expiresAfter: v.optional(CountSchema),
    expiredBy: v.optional(CountSchema),
    unsolved: v.optional(v.literal(true)),
    before: v.optional(CountSchema),
    limit: HeavyLimitSchema,
  }),
  result: v.array(PostedSchema),
  run(sql, filter) {
    const where = [
      ["id = ?", filter.id],
      ["status = ?", filter.status],
      ["status <> ?", filter.unsolved && "solved"],
      ["domain = ?", filter.domain],
      ["error_type = ?", filter.errorType],
      ["poster = ?", filter.poster],
      ["expires > ?", filter.expiresAfter],
      ["expires <= ?", filter.expiredBy],
      ["idx < ?", filter.before],
    ] as const;
    return select(sql, problems, { where, orderBy: "idx DESC", limit: filter.limit });
  },
});

export type ProblemSelection = Omit<Parameters<typeof problemsQuery.run>[1], "limit" | "before">;

/** Selects the problems that `statusAt` gives this status. */
export function selectionAt(status: ProblemStatus | "all", now: number): ProblemSelection {
  const seconds = Math.floor(now / 1000);
  if (status === "open") return { status, expiresAfter: seconds };
  if (status === "expired") return { unsolved: true, expiredBy: seconds };
  return status === "all" ? {} : { status };
}

const SkillSchema = v.object({
  id: v.string(),
  idx: CountSchema,
  time: TimeSchema,
  capability: v.string(),
  version: v.string(),
  package: ContentHashSchema,
  author: AddressSchema,
  licence: v.picklist(LICENCES),
  royalty: AmountSchema,
  domains: v.array(v.string()),
  solved: v.optional(TxHashSchema),
  successes: CountSchema,
  failures: CountSchema,
});

export type Skill = v.InferOutput<typeof SkillSchema>;

export const skillsQuery = query({
  name: "skills",
  summary: "Skills, newest first: all of them, one, or the versions of one plugin",
  params: v.object({
    id: v.optional(Text),
    capability: v.optional(Text),
    before: v.optional(CountSchema),
    limit: LimitSchema,
  }),
  result: v.array(SkillSchema),
  run(sql, { id, capability, before, limit }) {
    const where = [
      ["id = ?", id],
      ["capability = ?", capability],
      ["idx < ?", before],
    ] as const;
    return select(sql, skills, { where, orderBy: "idx DESC", limit });
  },
});

export const fixesQuery = query({
  name: "fixes",
  summary: "The validated skills for an error type, a problem or a capability that failed",
  params: v.object({ subject: Text, limit: LimitSchema }),
  result: v.array(SkillSchema),
  async run(sql, { subject, limit }) {
    const found: (Skill | undefined)[] = [];
    for (const { skill: id } of await select(sql, fixes, {
      where: [["subject = ?", subject]],
      orderBy: "skill",
      limit,
    })) {
      found.push(await selectByKey(sql, skills, { id }));
    }
    return found.filter((skill) => skill !== undefined);
  },
});

const keyFields = { problem: TxHashSchema, kind: v.picklist(REWARD_KINDS) };
const RewardSchema = v.object({ ...keyFields, earned: AmountSchema, unclaimed: AmountSchema });

export type Reward = v.InferOutput<typeof RewardSchema>;

export const rewardsQuery = query({
  name: "rewards",
  summary: "What an account has earned as a solver, a validator and an observer",
  params: v.object({ address: AddressSchema, after: v.optional(v.object(keyFields)), limit: LimitSchema }),
  result: v.array(RewardSchema),
  run(sql, { address, after, limit }) {
    const where = [
      ["address = ?", address],
      ["(problem, kind) > (?, ?)", after?.problem, after?.kind],
    ] as const;
    return select(sql, rewards, { where, orderBy: "problem, kind", limit });
  },
});
