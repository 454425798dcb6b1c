import type { TxHash } from "../../../protocol/hash.js";
import { skillIdOf, unknownSkill } from "../../../protocol/problem.js";
import { fixes, problems, skills } from "../../store/graph-tables.js";
import type { Step } from "../rule.js";
import { offersBounty, problemOf, type ProblemRow } from "./problems.js";
import { addReward, countDeed, countTotal, link } from "./tallies.js";
import type { TaskRow } from "./tasks.js";

const MAX_DOMAINS = 32;

/** Exactly a quorum has passed the task, so the rewards use up the problem's escrow. */
async function awardBounty({ state }: Step, task: TaskRow, row: ProblemRow): Promise<void> {
  const { bounty, validatorReward } = row.problem;
  state.put(problems, { ...row, status: "solved", solved_by: skillIdOf(task) });
  await addReward(state, { address: task.author, problem: row.id, kind: "solver" }, bounty);
  for (const { validator: address, passed } of task.verdicts) {
    if (passed) await addReward(state, { address, problem: row.id, kind: "validator" }, validatorReward);
  }
  await countDeed(state, task.author, "solved");
  await countDeed(state, row.poster, "observed");
  await countTotal(state, "solved", -bounty);
}

/** A skill has passed a problem's tests. The first to do so in time wins the bounty; later ones are still skills. */
export async function acceptSkill(step: Step, task: TaskRow, problemId: TxHash): Promise<void> {
  const { state } = step;
  const id = skillIdOf(task);
  const [skill, row] = [await state.get(skills, { id }), await problemOf(step, problemId)];
  if (!skill) throw unknownSkill(id);
  const wins = offersBounty(row, step.time);
  if (wins) await awardBounty(step, task, row);
  if (skill.domains.length === 0) await countTotal(state, "validated");

  const domains = [...new Set([...skill.domains, row.domain])].slice(0, MAX_DOMAINS);
  state.put(skills, { ...skill, domains, solved: skill.solved ?? (wins ? row.id : undefined) });
  for (const subject of [row.id, row.error_type, row.capability ?? row.id]) state.put(fixes, { subject, skill: id });
  link(state, `skill:${id}`, "solves", `problem:${row.id}`);
  for (const { validator, passed } of task.verdicts)
    if (passed) link(state, `account:${validator}`, "validated", `skill:${id}`);
}
