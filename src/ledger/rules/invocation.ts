import { denied, invalid } from "../../platform/errors.js";
import { formatAmount } from "../../protocol/amount.js";
import { notPermitted, permitsCall, type Terms } from "../../protocol/certificate.js";
import { type Descriptor, unknownCapability, unknownVersion } from "../../protocol/descriptor.js";
import { type ContextRecord, isExternal, isOpen, startRecord } from "../../protocol/record.js";
import { malformed } from "../../protocol/transaction.js";
import { capabilities, versions } from "../store/tables.js";
import { chargeSkill } from "./graph/skills.js";
import { putRecord, settle } from "./records.js";
import type { Rule, Step } from "./rule.js";

async function calledVersion(
  { state }: Step,
  { capabilityID: id, capabilityVersion }: ContextRecord,
): Promise<Descriptor> {
  const latest = await state.get(capabilities, { id });
  if (!latest) throw unknownCapability(id);
  const row = await state.get(versions, { capability: id, version: capabilityVersion ?? latest.version });
  if (row) return row.descriptor;
  throw unknownVersion(id, capabilityVersion ?? latest.version);
}

function checkTerms(terms: Terms, record: ContextRecord): void {
  const { capabilityID: id, gasFeeNRN: price, skillDomain } = record;
  if (!permitsCall(terms, record)) {
    throw notPermitted(terms, `call ${id}`, skillDomain ? `--permission skill_invoke:${skillDomain}` : `--allow ${id}`);
  }
  if (terms.maxPerCall !== undefined && price > terms.maxPerCall) {
    const message = `${id} costs ${formatAmount(price)} NRN, and ${terms.name} may pay at most ${formatAmount(terms.maxPerCall)} NRN for a call.`;
    throw denied("over_call_cap", message, "Choose something cheaper, or ask the agent's issuer for a higher cap.");
  }
}

async function escrowPrice(step: Step, record: ContextRecord): Promise<void> {
  const { id, owner, gasFeeNRN } = await calledVersion(step, record);
  const price = record.skillDomain === undefined ? gasFeeNRN : await chargeSkill(step, record);
  if (record.gasFeeNRN !== price) {
    const message = `${id} costs ${formatAmount(price)} NRN, but the call offers ${formatAmount(record.gasFeeNRN)} NRN.`;
    throw invalid("wrong_price", message, `Sign the registered price, which this shows: knirv mcp info ${id}`);
  }
  if (!["", owner].includes(step.tx.action.recipient)) throw malformed("its recipient is not the capability's owner");
  await step.move({ from: step.payer, to: "escrow", amount: price, reason: "price", counterparty: owner });
}

export const invoke: Rule = {
  delegable: true,
  async apply(step) {
    const record = startRecord(step.tx, step.time);
    if (step.delegation) checkTerms(step.delegation.terms, record);
    if (!isExternal(record.capabilityID)) await escrowPrice(step, record);
    const filing = { idx: step.idx, payer: step.payer, certificate: step.delegation?.id };
    if (!isOpen(record)) await settle(step, record, filing);
    putRecord(step.state, record, filing);
  },
};
