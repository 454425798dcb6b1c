import { supplyQuery } from "../../src/ledger/queries/log.js";
import { problemsQuery, rewardsQuery, skillsQuery } from "../../src/ledger/queries/problems.js";
import { tasksQuery } from "../../src/ledger/queries/tasks.js";
import { NRN } from "../../src/protocol/amount.js";
import { hashJson, sha256 } from "../../src/protocol/hash.js";
import { MODEL_FORMAT, REGISTER_MODEL } from "../../src/protocol/model.js";
import { encodePayload } from "../../src/protocol/payload.js";
import {
  CLAIM_REWARDS,
  escrowOf,
  EXPIRE_PROBLEM,
  PROBLEM_FORMAT,
  PROPOSE_SKILL,
  SKILL_FORMAT,
  SUBMIT_PROBLEM,
} from "../../src/protocol/problem.js";
import { createSigner } from "../../src/protocol/signature.js";
import { hashesOf, PROOF_FORMAT, SUBMIT_PROOF } from "../../src/protocol/validation.js";
import { alice, bob, callIntent, carol, openChain, toolIntent } from "../support/chain.js";

export const [poster, solver, judge] = [alice, bob, carol];
export const [dan, erin] = ["dan", "erin"].map((name) => createSigner(sha256(name)));
export const FEE = 1000n;
export const HOUR = 3_600_000;
export const NOWHERE = `0x${"0".repeat(64)}`;

const TESTS = [{ input: { n: 1 }, output: 2 }, { input: { n: 2 } }];

export function pluginIntent(owner, id = "fix.resource") {
  return toolIntent(owner, {
    id,
    name: id,
    capabilityType: "RESOURCE",
    resourceType: "PLUGIN",
    contentHash: hashJson(id),
  });
}

/** A bounty of 2 NRN for an hour from `now`, with 0.1 NRN for its one validator. */
export function problemIntent(now: number, fields = {}) {
  const subject = { format: PROBLEM_FORMAT, errorType: "bad_date", domain: "travel", description: "", severity: "low" };
  const terms = { tests: TESTS, validators: [judge.address], quorum: 1, bounty: 2n * NRN, validatorReward: NRN / 10n };
  const problem = { ...subject, ...terms, expiresAt: Math.floor((now + HOUR) / 1000), ...fields };
  return { type: SUBMIT_PROBLEM, value: escrowOf(problem), payload: encodePayload(problem) };
}

export function proposalIntent(problem: string, fields = {}) {
  const proposal = { format: SKILL_FORMAT, capability: "fix.resource", version: "1.0.0", problem, licence: "royalty" };
  return { type: PROPOSE_SKILL, payload: encodePayload({ ...proposal, ...fields }) };
}

export const resultsOf = (passes: boolean) =>
  TESTS.map((test) => ({ ...hashesOf(test), outputHash: hashJson(passes ? 2 : 3) }));

export function proofIntent(task: string, passes = true, fields = {}) {
  const proof = { format: PROOF_FORMAT, task, packageHash: hashJson("fix.resource"), results: resultsOf(passes) };
  return { type: SUBMIT_PROOF, payload: encodePayload({ ...proof, ...fields }) };
}

export function claimIntent(problem: string, ...kinds: string[]) {
  return {
    type: CLAIM_REWARDS,
    fee: 0n,
    payload: encodePayload({ rewards: kinds.map((kind) => ({ kind, problem })) }),
  };
}

export const expiryIntent = (problem: string) => ({
  type: EXPIRE_PROBLEM,
  fee: 0n,
  payload: encodePayload({ problem }),
});

export function skillCallIntent(fields = {}) {
  const call = { capabilityID: "fix.resource", capabilityVersion: "1.0.0", interactionType: "PLUGIN_EXECUTION" };
  return callIntent({ ...call, skillDomain: "travel", ...fields });
}

export function modelIntent(version: string, type = REGISTER_MODEL) {
  const model = {
    format: MODEL_FORMAT,
    name: "tiny",
    version,
    description: "",
    contentHash: hashJson(version),
    size: 1,
  };
  return { type, payload: encodePayload({ ...model, locationHints: [] }) };
}

/** A chain on which five people have 10 NRN each, less the solver's fee for the plugin fix.resource, at 1 NRN a call. */
export async function openGraph() {
  const chain = await openChain();
  const { ledger } = chain;
  for (const { address } of [judge, dan, erin]) await ledger.faucet(address, 10n * NRN);
  const send = async (who, intent) =>
    (await (intent.type === EXPIRE_PROBLEM ? ledger.submit(chain.sign(who, intent).raw) : chain.send(who, intent)))
      .txHash;
  await send(solver, pluginIntent(solver));
  const one = async (query, id) => (await ledger.read(query, { id, limit: 1 }))[0];

  /** Posts a problem, and proposes the plugin for it. */
  async function propose(fields = {}, proposal = {}) {
    const problem = await send(poster, problemIntent(chain.now(), fields));
    return { problem, task: await send(solver, proposalIntent(problem, proposal)) };
  }
  return {
    ...chain,
    send,
    propose,
    problem: (id) => one(problemsQuery, id),
    task: (id) => one(tasksQuery, id),
    skill: (id = "fix.resource@1.0.0") => one(skillsQuery, id),
    rewards: ({ address }) => ledger.read(rewardsQuery, { address, limit: 100 }),
    supply: () => ledger.read(supplyQuery, {}),
  };
}
