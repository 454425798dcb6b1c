import { denied, invalid, notFound } from "../../../platform/errors.js";
import type { Address } from "../../../protocol/address.js";
import { modelFeeOf, ModelSchema, ReviewSchema, unknownModel } from "../../../protocol/model.js";
import { decodePayload } from "../../../protocol/payload.js";
import { models, modelTags, modelVersions } from "../../store/graph-tables.js";
import type { RowOf } from "../../store/table.js";
import { requireNoValue, type Rule, type Step } from "../rule.js";

type Version = RowOf<typeof modelVersions>;

async function requireFreeVersion({ state }: Step, { model: { name, version } }: Version): Promise<void> {
  if (!(await state.get(modelTags, { name, version }))) return;
  throw invalid(
    "version_exists",
    `${name}@${version} is published, and a version never changes.`,
    "Raise the version.",
  );
}

async function paidProposal(step: Step): Promise<Version> {
  const { tx, idx, time } = step;
  requireNoValue(tx);
  const model = decodePayload(tx, ModelSchema);
  await step.move({ from: tx.sender, to: "burn", amount: modelFeeOf(step.genesis), reason: "model_fee" });
  return { id: tx.hash, idx, time, name: model.name, author: tx.sender, status: "proposed", model };
}

async function accept(step: Step, row: Version): Promise<void> {
  const { id, name } = row;
  await requireFreeVersion(step, row);
  step.state.put(modelVersions, { ...row, status: "accepted" });
  step.state.put(modelTags, { name, version: row.model.version, id });
  step.state.put(models, { name, owner: step.tx.sender, latest: id });
}

async function requireOwner({ state, tx }: Step, name: string, hint: string): Promise<void> {
  const owner: Address = (await state.get(models, { name }))?.owner ?? tx.sender;
  if (owner !== tx.sender) throw denied("not_owner", `The model ${name} belongs to ${owner}.`, hint);
}

export const registerModel: Rule = {
  async apply(step) {
    const row = await paidProposal(step);
    await requireOwner(step, row.name, "Choose another name, or offer its owner an update: knirv llm propose");
    await accept(step, row);
  },
};

export const proposeModel: Rule = {
  async apply(step) {
    const row = await paidProposal(step);
    if (!(await step.state.get(models, row))) throw unknownModel(row.name);
    await requireFreeVersion(step, row);
    step.state.put(modelVersions, row);
  },
};

export const reviewModel: Rule = {
  async apply(step) {
    requireNoValue(step.tx);
    const review = decodePayload(step.tx, ReviewSchema);
    const row = await step.state.get(modelVersions, { id: review.proposal });
    const hint = "See a model's proposals: knirv llm list <model>";
    if (!row) throw notFound("proposal_not_found", `There is no proposal ${review.proposal}.`, hint);
    await requireOwner(step, row.name, "Use the owner's wallet.");
    if (row.status !== "proposed") throw invalid("proposal_closed", `The proposal was already ${row.status}.`, hint);
    if (review.accept) await accept(step, row);
    else step.state.put(modelVersions, { ...row, status: "rejected" });
  },
};
