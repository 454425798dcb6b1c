import { denied, invalid } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { type Descriptor, unknownCapability, unknownVersion } from "../../protocol/descriptor.js";
import { decodePayload } from "../../protocol/payload.js";
import {
  CompletionSchema,
  type ContextRecord,
  finishRecord,
  isOpen,
  startRecord,
  unknownRecord,
} from "../../protocol/record.js";
import { malformed } from "../../protocol/transaction.js";
import { capabilities, records, versions } from "../store/tables.js";
import { putRecord } from "./records.js";
import { requireNoValue, type Rule, type Step } from "./rule.js";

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

/** Empties a finished record's escrow: to the owner after a success, back to the payer after a failure. */
async function settle({ state, move }: Step, record: ContextRecord, payer: Address): Promise<void> {
  const capability = await state.get(capabilities, { id: record.capabilityID });
  if (!capability) throw unknownCapability(record.capabilityID);
  const escrow = { from: "escrow", amount: record.gasFeeNRN } as const;
  if (record.status === "failed")
    return move({ ...escrow, to: payer, reason: "refund", counterparty: capability.owner });
  await move({ ...escrow, to: capability.owner, reason: "earning", counterparty: payer });
  state.put(capabilities, { ...capability, uses: capability.uses + 1 });
}

export const invoke: Rule = {
  async apply(step) {
    const { tx, payer } = step;
    const record = startRecord(tx, step.time);
    const { id, owner, gasFeeNRN: price } = await calledVersion(step, record);
    if (record.gasFeeNRN !== price) {
      const message = `${id} costs ${formatAmount(price)} NRN, but the call offers ${formatAmount(record.gasFeeNRN)} NRN.`;
      throw invalid("wrong_price", message, `Sign the registered price, which this shows: knirv mcp info ${id}`);
    }
    if (!["", owner].includes(tx.action.recipient)) throw malformed("its recipient is not the capability's owner");

    await step.move({ from: payer, to: "escrow", amount: price, reason: "price", counterparty: owner });
    if (!isOpen(record)) await settle(step, record, payer);
    putRecord(step.state, record, step);
  },
};

export const complete: Rule = {
  free: true,
  unsequenced: true,
  async apply(step) {
    const { tx, state, time } = step;
    requireNoValue(tx);
    const { recordId } = decodePayload(tx, CompletionSchema);
    const row = await state.get(records, { id: recordId });
    if (!row) throw unknownRecord(recordId);
    if (!isOpen(row.record)) {
      const message = `Record ${recordId} is already closed, as ${row.status}.`;
      throw invalid("record_closed", message, `See it: knirv audit show ${recordId}`);
    }

    const record = finishRecord(row.record, tx, time);
    const overdue = record.timestampCompleted > (row.record.deadline ?? 0);
    if (tx.sender !== row.initiator && !(overdue && record.status === "failed")) {
      const hint = "Use that wallet. After the record's deadline, anyone may close it as failed.";
      throw denied("not_initiator", `Only ${row.initiator} can complete record ${recordId}.`, hint);
    }
    await settle(step, record, row.payer);
    putRecord(state, record, row);
  },
};
