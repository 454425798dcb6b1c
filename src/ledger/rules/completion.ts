import { denied, invalid } from "../../platform/errors.js";
import type { TxHash } from "../../protocol/hash.js";
import { decodePayload } from "../../protocol/payload.js";
import {
  ClaimSchema,
  CompletionSchema,
  type ContextRecord,
  finishRecord,
  isOpen,
  unknownRecord,
} from "../../protocol/record.js";
import type { RowOf } from "../store/table.js";
import { records } from "../store/tables.js";
import { putRecord, settle } from "./records.js";
import { requireNoValue, type Rule, type Step } from "./rule.js";

type RecordRow = Readonly<RowOf<typeof records>>;

async function openRecord({ tx, state }: Step, id: TxHash): Promise<RecordRow> {
  requireNoValue(tx);
  const row = await state.get(records, { id });
  if (!row) throw unknownRecord(id);
  if (isOpen(row.record)) return row;
  throw invalid("record_closed", `Record ${id} is already closed, as ${row.status}.`, `See it: knirv audit show ${id}`);
}

/**
 * Whoever runs a call completes it: its executor if it names one, or else its initiator. Until the executor has
 * claimed it, nothing has run, so the initiator may call it off. Past its deadline, anyone may.
 */
function mayFinish(
  { tx: { sender } }: Step,
  { record: open, initiator, claimed }: RecordRow,
  done: ContextRecord,
): boolean {
  if (sender === (open.executor ?? initiator)) return true;
  const overdue = done.timestampCompleted > (open.deadline ?? 0);
  return done.status === "failed" && (overdue || (sender === initiator && claimed === undefined));
}

export const complete: Rule = {
  free: true,
  unsequenced: true,
  async apply(step) {
    const row = await openRecord(step, decodePayload(step.tx, CompletionSchema).recordId);
    const record = finishRecord(row.record, step.tx, step.time);
    if (!mayFinish(step, row, record)) {
      const message = `Only ${record.executor ?? row.initiator} can complete record ${row.id}.`;
      const hint = "Use that wallet or agent. After the record's deadline, anyone may close it as failed.";
      throw denied(record.executor ? "not_executor" : "not_initiator", message, hint);
    }
    await settle(step, record, row);
    putRecord(step.state, record, row);
  },
};

/** An executor's notice that it runs a call. It succeeds once, so one payment cannot buy two calls. */
export const claim: Rule = {
  free: true,
  unsequenced: true,
  async apply(step) {
    const row = await openRecord(step, decodePayload(step.tx, ClaimSchema).recordId);
    if (step.tx.sender !== row.record.executor) {
      throw denied(
        "not_executor",
        `Record ${row.id} does not name its claimant as its executor.`,
        "Pay for a new call.",
      );
    }
    if (row.claimed !== undefined) {
      throw denied("record_claimed", `Record ${row.id} has already been used for a call.`, "Pay for a new call.");
    }
    step.state.put(records, { ...row, claimed: step.idx });
  },
};
