import * as v from "valibot";
import { denied, type KnirvError, notFound } from "../platform/errors.js";
import { AmountSchema, CountSchema } from "./amount.js";
import { LabelSchema, VersionSchema } from "./descriptor.js";
import type { Genesis } from "./genesis.js";
import { TxHashSchema } from "./hash.js";
import { JsonObjectSchema, textSchema } from "./payload.js";
import { panelFields } from "./validation.js";

export const SUBMIT_PROBLEM = "submit_problem_txn";
export const EXPIRE_PROBLEM = "expire_problem_txn";
export const PROPOSE_SKILL = "propose_skill_txn";
export const CLAIM_REWARDS = "claim_rewards_txn";

export const PROBLEM_FORMAT = "knirv.problem.v1";
export const SKILL_FORMAT = "knirv.skill.v1";

export const SEVERITIES = ["low", "medium", "high", "critical"] as const;
export const PROBLEM_STATUSES = ["open", "solved", "expired"] as const;
/** Under `royalty`, a skill's call pays its author the plugin's price. Under `open`, it pays them nothing. */
export const LICENCES = ["royalty", "open"] as const;
export const REWARD_KINDS = ["solver", "validator", "observer"] as const;

/** A bounty cannot be locked away for longer than this. */
export const MAX_PROBLEM_SECONDS = 366 * 86_400;
export const MAX_REWARDS_PER_CLAIM = 500;

/** A problem as its poster signed it. The transaction's value is the bounty and the validators' rewards. */
export const ProblemSchema = v.strictObject({
  format: v.literal(PROBLEM_FORMAT),
  errorType: LabelSchema,
  domain: LabelSchema,
  description: textSchema(16_384),
  severity: v.picklist(SEVERITIES),
  context: v.optional(JsonObjectSchema),
  /** The failed call that it comes from. */
  recordId: v.optional(TxHashSchema),
  ...panelFields,
  bounty: AmountSchema,
  /** For each validator of the quorum that passes the solution. */
  validatorReward: AmountSchema,
  /** Unix seconds. */
  expiresAt: CountSchema,
});

export type Problem = v.InferOutput<typeof ProblemSchema>;

export function escrowOf({
  bounty,
  validatorReward,
  quorum,
}: Pick<Problem, "bounty" | "validatorReward" | "quorum">): bigint {
  return bounty + validatorReward * BigInt(quorum);
}

export type ProblemStatus = (typeof PROBLEM_STATUSES)[number];

/** The ledger has a problem as open until it is refunded, though its bounty is on offer only until it expires. */
export function statusAt(stored: ProblemStatus, { expiresAt }: Problem, now: number): ProblemStatus {
  return stored === "open" && now >= expiresAt * 1000 ? "expired" : stored;
}

export const ExpirySchema = v.object({ problem: TxHashSchema });

export const ProposalSchema = v.strictObject({
  format: v.literal(SKILL_FORMAT),
  capability: LabelSchema,
  version: VersionSchema,
  problem: TxHashSchema,
  licence: v.picklist(LICENCES),
});

export const RewardClaimSchema = v.object({
  rewards: v.pipe(
    v.array(v.object({ kind: v.picklist(REWARD_KINDS), problem: TxHashSchema })),
    v.minLength(1),
    v.maxLength(MAX_REWARDS_PER_CLAIM),
  ),
});

/** A skill is one version of a plugin, since validation speaks for those bytes alone. */
export function skillIdOf({ capability, version }: { capability: string; version: string }): string {
  return `${capability}@${version}`;
}

/** What a skill's call costs besides its royalty: one part is burned, and one goes to whoever reported its problem. */
export function skillFeesOf({ fee }: Genesis): { burned: bigint; observer: bigint } {
  return { burned: 10n * fee, observer: fee };
}

export function unknownProblem(id: string): KnirvError {
  return notFound("problem_not_found", `There is no problem ${id}.`, "List them with: knirv graph problems");
}

export function unknownSkill(id: string): KnirvError {
  return notFound("skill_not_found", `There is no skill "${id}".`, "List them with: knirv skill list");
}

export function notValidated(id: string, domain?: string): KnirvError {
  const message = `The skill ${id} has not passed validation${domain === undefined ? "" : ` for ${domain}`}.`;
  return denied("not_validated", message, "See how its tasks stand: knirv validate list");
}
