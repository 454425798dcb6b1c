import { denied, invalid } from "../../../platform/errors.js";
import { decodePayload } from "../../../protocol/payload.js";
import { notValidated, ProposalSchema, skillFeesOf, skillIdOf, unknownSkill } from "../../../protocol/problem.js";
import type { ContextRecord } from "../../../protocol/record.js";
import { problems, proposals, skills } from "../../store/graph-tables.js";
import type { State } from "../../store/draft.js";
import type { RowOf } from "../../store/table.js";
import { requireNoValue, type Rule, type Step } from "../rule.js";
import { problemOf } from "./problems.js";
import { addReward, countTotal, link } from "./tallies.js";
import { openTask, pluginOf } from "./tasks.js";

type SkillRow = Readonly<RowOf<typeof skills>>;

export const proposeSkill: Rule = {
  async apply(step) {
    const { tx, state, idx, time } = step;
    requireNoValue(tx);
    const proposal = decodePayload(tx, ProposalSchema);
    const { capability, version, licence } = proposal;
    const [plugin, { id: problem, problem: panel }] = [
      await pluginOf(step, proposal),
      await problemOf(step, proposal.problem),
    ];
    const { owner: author, contentHash } = plugin;
    if (author !== tx.sender)
      throw denied("not_owner", `Only its owner, ${author}, can propose ${capability}.`, "Use that wallet.");
    const earlier = await state.get(proposals, { problem, package: contentHash });
    if (earlier) {
      throw invalid(
        "already_proposed",
        "This package has already been proposed for the problem.",
        `See how it fared: knirv validate show ${earlier.task}`,
      );
    }
    openTask(step, plugin, panel, problem);
    state.put(proposals, { problem, package: contentHash, task: tx.hash });

    const id = skillIdOf(proposal);
    const known = await state.get(skills, { id });
    if (known && known.licence !== licence) {
      throw invalid(
        "licence_changed",
        `${id} has the licence "${known.licence}", and keeps it.`,
        "Publish a new version for another.",
      );
    }
    link(state, `skill:${id}`, "proposed_for", `problem:${problem}`);
    if (known) return;
    const terms = { author, licence, royalty: licence === "open" ? 0n : plugin.gasFeeNRN };
    const unproven = { domains: [], solved: undefined, successes: 0, failures: 0 };
    state.put(skills, { id, idx, time, capability, version, package: contentHash, ...terms, ...unproven });
    link(state, `account:${author}`, "authored", `skill:${id}`);
    link(state, `skill:${id}`, "runs", `capability:${capability}`);
    await countTotal(state, "skills");
  },
};

async function calledSkill(
  state: State,
  { capabilityID: capability, capabilityVersion: version = "" }: ContextRecord,
): Promise<SkillRow> {
  const id = skillIdOf({ capability, version });
  const skill = await state.get(skills, { id });
  if (skill) return skill;
  throw unknownSkill(id);
}

/** Like the transaction's fee, these are not refunded when the call fails. */
async function takeSkillFees({ state, move, payer, genesis }: Step, { solved: problem }: SkillRow): Promise<void> {
  const { burned, observer } = skillFeesOf(genesis);
  await move({ from: payer, to: "burn", amount: burned, reason: "skill_fee" });
  const address = problem && (await state.get(problems, { id: problem }))?.poster;
  if (!problem || !address) return;
  await move({ from: payer, to: "escrow", amount: observer, reason: "observer_fee", counterparty: address });
  await addReward(state, { address, problem, kind: "observer" }, observer);
}

/** Takes the fees of a skill's call, and returns its royalty, which stands in for the plugin's price. */
export async function chargeSkill(step: Step, record: ContextRecord): Promise<bigint> {
  const skill = await calledSkill(step.state, record);
  if (!skill.domains.includes(record.skillDomain ?? "")) throw notValidated(skill.id, record.skillDomain);
  await takeSkillFees(step, skill);
  return skill.royalty;
}

export async function countSkillCall(state: State, record: ContextRecord): Promise<void> {
  const skill = await calledSkill(state, record);
  const tally = record.status === "failed" ? "failures" : "successes";
  state.put(skills, { ...skill, [tally]: skill[tally] + 1 });
}
