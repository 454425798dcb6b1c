import { ISSUE, REVOKE } from "../../protocol/certificate.js";
import { REGISTER, UPDATE } from "../../protocol/descriptor.js";
import { PROPOSE_MODEL, REGISTER_MODEL, REVIEW_MODEL } from "../../protocol/model.js";
import { CLAIM_REWARDS, EXPIRE_PROBLEM, PROPOSE_SKILL, SUBMIT_PROBLEM } from "../../protocol/problem.js";
import { CLAIM, COMPLETE, INVOKE } from "../../protocol/record.js";
import { FAUCET, TRANSFER } from "../../protocol/transfer.js";
import { SUBMIT_PROOF, SUBMIT_TASK } from "../../protocol/validation.js";
import { issue, revoke } from "./certificates.js";
import { claim, complete } from "./completion.js";
import { proposeModel, registerModel, reviewModel } from "./graph/models.js";
import { claimRewards, expireProblem, submitProblem } from "./graph/problems.js";
import { proposeSkill } from "./graph/skills.js";
import { submitProof, submitTask } from "./graph/tasks.js";
import { invoke } from "./invocation.js";
import { faucet, transfer } from "./payments.js";
import { register, update } from "./registry.js";
import type { Rule } from "./rule.js";

/** Every type of transaction. A released rule never changes, or old logs would replay differently. */
export const RULES: ReadonlyMap<string, Rule> = new Map([
  [TRANSFER, transfer],
  [FAUCET, faucet],
  [REGISTER, register],
  [UPDATE, update],
  [INVOKE, invoke],
  [CLAIM, claim],
  [COMPLETE, complete],
  [ISSUE, issue],
  [REVOKE, revoke],
  [SUBMIT_PROBLEM, submitProblem],
  [EXPIRE_PROBLEM, expireProblem],
  [PROPOSE_SKILL, proposeSkill],
  [SUBMIT_TASK, submitTask],
  [SUBMIT_PROOF, submitProof],
  [CLAIM_REWARDS, claimRewards],
  [REGISTER_MODEL, registerModel],
  [PROPOSE_MODEL, proposeModel],
  [REVIEW_MODEL, reviewModel],
]);
