import { denied, invalid } from "../../../platform/errors.js";
import { type Descriptor, unknownVersion } from "../../../protocol/descriptor.js";
import type { ContentHash, TxHash } from "../../../protocol/hash.js";
import { decodePayload } from "../../../protocol/payload.js";
import { malformed } from "../../../protocol/transaction.js";
import {
  casePassed,
  hashesOf,
  type Panel,
  type Proof,
  readProof,
  TaskSchema,
  unknownTask,
} from "../../../protocol/validation.js";
import { assignments, tasks } from "../../store/graph-tables.js";
import type { RowOf } from "../../store/table.js";
import { versions } from "../../store/tables.js";
import { requireNoValue, type Rule, type Step } from "../rule.js";
import { acceptSkill } from "./solution.js";
import { countDeed, countTotal } from "./tallies.js";

export type TaskRow = Readonly<RowOf<typeof tasks>>;
type Plugin = Descriptor & { contentHash: ContentHash };

export async function pluginOf(
  { state }: Step,
  { capability, version }: { capability: string; version: string },
): Promise<Plugin> {
  const descriptor = (await state.get(versions, { capability, version }))?.descriptor;
  if (!descriptor) throw unknownVersion(capability, version);
  if (descriptor.hosting) {
    const message = `${capability} is hosted, so its callers would not run the package that validators ran.`;
    throw invalid("not_validatable", message, "Publish a version with --hosted-at none.");
  }
  if (descriptor.resourceType === "PLUGIN" && /^sha256:[0-9a-f]{64}$/.test(descriptor.contentHash ?? ""))
    return descriptor as Plugin;
  throw invalid(
    "not_a_plugin",
    `${capability} is not a plugin, so no validator can run it.`,
    "Register a plugin's folder.",
  );
}

/** Nobody validates their own work, so the author is left off the panel. */
export function openTask(
  { tx, state, idx, time }: Step,
  plugin: Plugin,
  { tests, quorum, ...named }: Panel,
  problem?: TxHash,
): void {
  const { id: capability, version, owner: author, contentHash } = plugin;
  const validators = named.validators.filter((validator) => validator !== author);
  if (validators.length < quorum) {
    const message = `${quorum} of the validators must agree, and without the plugin's own author there are ${validators.length}.`;
    throw denied(
      "too_few_validators",
      message,
      "An author cannot validate their own work: other validators must be named.",
    );
  }
  const subject = { author, capability, version, package: contentHash, problem };
  const panel = { tests, validators, quorum };
  state.put(tasks, {
    id: tx.hash,
    idx,
    time,
    submitter: tx.sender,
    ...subject,
    status: "pending",
    panel,
    verdicts: [],
  });
  for (const validator of validators) state.put(assignments, { validator, idx, task: tx.hash });
}

export const submitTask: Rule = {
  async apply(step) {
    requireNoValue(step.tx);
    const task = decodePayload(step.tx, TaskSchema);
    openTask(step, await pluginOf(step, task), task);
  },
};

/** Why `validator` may not give a proof for `task`, if it may not. */
export function refusalOf(
  task: Pick<TaskRow, "id" | "author" | "status" | "panel" | "verdicts">,
  validator: string,
): Error | undefined {
  const see = `See it: knirv validate show ${task.id}`;
  if (validator === task.author)
    return denied("own_work", "An author cannot validate their own work.", "Use another wallet that the task names.");
  if (!task.panel.validators.some((named) => named === validator)) {
    return denied("not_validator", `The task does not name ${validator} as a validator.`, see);
  }
  if (task.verdicts.some((verdict) => verdict.validator === validator)) {
    return invalid("already_validated", "This validator has already given its proof for the task.", see);
  }
  return ["completed", "failed"].includes(task.status)
    ? invalid("task_closed", `The task has already ${task.status}.`, see)
    : undefined;
}

function checkCoverage({ packageHash, results }: Proof, { package: wanted, panel: { tests } }: TaskRow): void {
  if (packageHash !== wanted) throw malformed("its package is not the task's");
  const covers = tests.every((test, index) => {
    const { inputHash, expectedHash } = hashesOf(test);
    return results[index]?.inputHash === inputHash && results[index].expectedHash === expectedHash;
  });
  if (!covers || results.length !== tests.length) throw malformed("its results are not those of the task's test cases");
}

function statusAfter({ validators, quorum }: Panel, verdicts: TaskRow["verdicts"]): TaskRow["status"] {
  const passes = verdicts.filter(({ passed }) => passed).length;
  if (passes >= quorum) return "completed";
  return passes + validators.length - verdicts.length < quorum ? "failed" : "running";
}

async function closeTask(step: Step, task: TaskRow): Promise<void> {
  const { state } = step;
  const accepted = task.status === "completed";
  for (const validator of task.panel.validators) state.remove(assignments, { validator, idx: task.idx });
  for (const { validator, passed } of task.verdicts)
    await countDeed(state, validator, passed === accepted ? "upheld" : "overruled");
  if (task.problem === undefined) return;
  await (accepted ? acceptSkill(step, task, task.problem) : countDeed(state, task.author, "rejected"));
}

export const submitProof: Rule = {
  async apply(step) {
    const { tx, state } = step;
    requireNoValue(tx);
    const proof = readProof(tx);
    const before = await state.get(tasks, { id: proof.task });
    if (!before) throw unknownTask(proof.task);
    const refusal = refusalOf(before, tx.sender);
    if (refusal) throw refusal;
    checkCoverage(proof, before);

    const verdicts = [
      ...before.verdicts,
      { validator: tx.sender, passed: proof.results.every(casePassed), proof: tx.hash },
    ];
    const task = { ...before, verdicts, status: statusAfter(before.panel, verdicts) };
    state.put(tasks, task);
    state.remove(assignments, { validator: tx.sender, idx: task.idx });
    await countTotal(state, "proofs");
    if (task.status !== "running") await closeTask(step, task);
  },
};
