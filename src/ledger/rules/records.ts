import type { Address } from "../../protocol/address.js";
import { unknownCapability } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { type ContextRecord, isExternal } from "../../protocol/record.js";
import { spendBudget } from "../delegation.js";
import type { State } from "../store/draft.js";
import { capabilities, records } from "../store/tables.js";
import { countSkillCall } from "./graph/skills.js";
import type { Step } from "./rule.js";

/** What the ledger keeps beside a record. */
export interface Filing {
  idx: number;
  payer: Address;
  certificate?: TxHash | undefined;
  claimed?: number | undefined;
}

export function putRecord(state: State, record: ContextRecord, { idx, payer, certificate, claimed }: Filing): void {
  const { id, capabilityID: capability, interactionType: type, initiator, status, gasFeeNRN: price } = record;
  const filing = { idx, payer, certificate, claimed };
  state.put(records, { id, ...filing, capability, type, initiator, status, price, time: record.timestamp, record });
}

/** Empties a finished record's escrow: to the owner after a success, back to the payer after a failure. */
export async function settle(
  { state, move }: Step,
  record: ContextRecord,
  { payer, certificate }: Filing,
): Promise<void> {
  if (isExternal(record.capabilityID)) return;
  const capability = await state.get(capabilities, { id: record.capabilityID });
  if (!capability) throw unknownCapability(record.capabilityID);
  if (record.skillDomain !== undefined) await countSkillCall(state, record);
  const escrow = { from: "escrow", amount: record.gasFeeNRN } as const;
  if (record.status === "failed") {
    await move({ ...escrow, to: payer, reason: "refund", counterparty: capability.owner });
    if (certificate) await spendBudget(state, certificate, -record.gasFeeNRN);
  } else {
    await move({ ...escrow, to: capability.owner, reason: "earning", counterparty: payer });
    state.put(capabilities, { ...capability, uses: capability.uses + 1 });
  }
}
