import type { Address } from "../../protocol/address.js";
import type { ContextRecord } from "../../protocol/record.js";
import type { State } from "../store/draft.js";
import { records } from "../store/tables.js";

export function putRecord(state: State, record: ContextRecord, { idx, payer }: { idx: number; payer: Address }): void {
  const {
    id,
    capabilityID: capability,
    interactionType: type,
    initiator,
    status,
    gasFeeNRN: price,
    timestamp,
  } = record;
  state.put(records, { id, idx, capability, type, initiator, payer, status, price, time: timestamp, record });
}
