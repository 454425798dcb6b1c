// Problems, skills and tasks in the original's field names. Amounts are base units, as everywhere on the wire.
import * as v from "valibot";
import type { Posted, Skill } from "../../ledger/queries/problems.js";
import type { Task } from "../../ledger/queries/tasks.js";
import { formatTime } from "../../platform/time.js";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { ContentHashSchema, TxHashSchema } from "../../protocol/hash.js";
import { JsonObjectSchema } from "../../protocol/payload.js";
import { LICENCES, PROBLEM_STATUSES, SEVERITIES, statusAt } from "../../protocol/problem.js";
import { panelFields, TASK_STATUSES } from "../../protocol/validation.js";

export const ErrorNodeSchema = v.object({
  id: TxHashSchema,
  error_type: v.string(),
  description: v.string(),
  context: JsonObjectSchema,
  severity: v.picklist(SEVERITIES),
  timestamp: v.string(),
  resolution_status: v.picklist(PROBLEM_STATUSES),
  resolved_by: v.optional(v.string()),
  domain: v.string(),
  poster: AddressSchema,
  bounty: AmountSchema,
  expires_at: v.string(),
  ...panelFields,
});

export function toErrorNode(
  { id, time, poster, status, solved_by: solver, problem }: Posted,
  now: number,
): v.InferOutput<typeof ErrorNodeSchema> {
  const {
    errorType,
    description,
    context = {},
    severity,
    domain,
    bounty,
    expiresAt,
    tests,
    validators,
    quorum,
  } = problem;
  const resolution = { resolution_status: statusAt(status, problem, now), resolved_by: solver };
  const terms = { domain, poster, bounty, expires_at: formatTime(expiresAt * 1000), tests, validators, quorum };
  return {
    id,
    error_type: errorType,
    description,
    context,
    severity,
    timestamp: formatTime(time),
    ...resolution,
    ...terms,
  };
}

export const SkillNodeSchema = v.object({
  id: v.string(),
  skill_type: v.literal("plugin"),
  capabilities: v.array(v.string()),
  requirements: v.object({
    version: v.string(),
    package_hash: ContentHashSchema,
    licence: v.picklist(LICENCES),
    royalty: AmountSchema,
  }),
  timestamp: v.string(),
  performance: v.object({ successes: CountSchema, failures: CountSchema }),
  validation: v.object({ is_validated: v.boolean(), domains: v.array(v.string()), solved: v.optional(TxHashSchema) }),
  author: AddressSchema,
});

export function toSkillNode(skill: Skill): v.InferOutput<typeof SkillNodeSchema> {
  const { id, capability, version, licence, royalty, successes, failures, domains, solved, author } = skill;
  return {
    id,
    skill_type: "plugin",
    capabilities: [capability],
    requirements: { version, package_hash: skill.package, licence, royalty },
    timestamp: formatTime(skill.time),
    performance: { successes, failures },
    validation: { is_validated: domains.length > 0, domains, solved },
    author,
  };
}

export const ValidationTaskSchema = v.object({
  id: TxHashSchema,
  status: v.picklist(TASK_STATUSES),
  capability: v.string(),
  version: v.string(),
  package_hash: ContentHashSchema,
  problem: v.optional(TxHashSchema),
  submitter: AddressSchema,
  timestamp: v.string(),
  ...panelFields,
});

export function toValidationTask(task: Task): v.InferOutput<typeof ValidationTaskSchema> {
  const { id, status, capability, version, problem, submitter, time, panel } = task;
  return {
    id,
    status,
    capability,
    version,
    package_hash: task.package,
    problem,
    submitter,
    timestamp: formatTime(time),
    ...panel,
  };
}
