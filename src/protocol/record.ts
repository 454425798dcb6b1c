import * as v from "valibot";
import { type KnirvError, notFound } from "../platform/errors.js";
import { AddressSchema } from "./address.js";
import { AmountSchema, CountSchema, formatAmount } from "./amount.js";
import { decodeDescriptorPayload, LabelSchema, REGISTER, UPDATE, VersionSchema } from "./descriptor.js";
import { ContentHashSchema, hashContent, TxHashSchema } from "./hash.js";
import { decodePayload, JsonObjectSchema, omittable, textSchema } from "./payload.js";
import { issuerOf, malformed, type Verified } from "./transaction.js";

export const INVOKE = "invoke_capability_txn";
export const CLAIM = "claim_invocation_txn";
export const COMPLETE = "complete_invocation_txn";

export const CALL_INTERACTIONS = [
  "TOOL_INVOCATION",
  "PROMPT_USAGE",
  "RESOURCE_ACCESS",
  "PLUGIN_EXECUTION",
  "MEMORY_WRITE",
  "MEMORY_READ",
  "PROCEDURE_RUN",
  "SAMPLING_REQUEST_SENT",
  "SAMPLING_RESPONSE_RECEIVED",
] as const;
export const INTERACTIONS = [...CALL_INTERACTIONS, "CAPABILITY_REGISTRATION", "CAPABILITY_UPDATE"] as const;
export const STATUSES = ["pending", "processing", "success", "failed"] as const;

export type CallInteraction = (typeof CALL_INTERACTIONS)[number];

export const MAX_ERROR_LENGTH = 2048;
const DEFAULT_TIME_TO_COMPLETE = 3600;
const MAX_TIME_TO_COMPLETE = 7 * 86_400;

/** The original's clients also write a hash as bare hex. */
const SignedHashSchema = v.pipe(
  v.string(),
  v.transform((text) => text.toLowerCase().replace(/^(?:0x)?(?=[0-9a-f]{64}$)/, "sha256:")),
  ContentHashSchema,
);

const outcome = {
  outputHash: omittable(SignedHashSchema),
  error: omittable(textSchema(MAX_ERROR_LENGTH)),
};

const signedFields = {
  capabilityID: LabelSchema,
  /** The version that was called. The original's clients name none, and get the latest. */
  capabilityVersion: omittable(VersionSchema),
  status: v.picklist(STATUSES),
  inputHash: omittable(SignedHashSchema),
  details: omittable(JsonObjectSchema),
  /** Who runs the call and completes the record, when that is not its initiator. */
  executor: omittable(AddressSchema),
  /** Present when the plugin is called as a skill: the domain that it is called for. */
  skillDomain: omittable(LabelSchema),
  ...outcome,
};

const InvocationSchema = v.object({
  contextRecord: v.object({
    ...signedFields,
    interactionType: v.picklist(CALL_INTERACTIONS),
    initiator: omittable(AddressSchema),
    gasFeeNRN: omittable(AmountSchema),
    /** Seconds from its block until an open record may be closed as failed by anyone. */
    timeToComplete: omittable(v.pipe(CountSchema, v.maxValue(MAX_TIME_TO_COMPLETE))),
  }),
});

export const ClaimSchema = v.object({ recordId: TxHashSchema });

export const CompletionSchema = v.object({
  recordId: TxHashSchema,
  status: v.picklist(["success", "failed"]),
  ...outcome,
});

export type Invocation = v.InferOutput<typeof InvocationSchema>["contextRecord"];
export type Completion = v.InferOutput<typeof CompletionSchema>;

/** Times are those of the blocks, in Unix seconds. `timestampCompleted` is 0 while the record is open. */
export const RecordSchema = v.object({
  id: TxHashSchema,
  ...signedFields,
  interactionType: v.picklist(INTERACTIONS),
  initiator: AddressSchema,
  /** Who paid, when the initiator is an agent. */
  issuer: omittable(AddressSchema),
  gasFeeNRN: AmountSchema,
  timestamp: CountSchema,
  timestampInitiated: CountSchema,
  timestampCompleted: CountSchema,
  deadline: omittable(CountSchema),
  completionTxHash: omittable(TxHashSchema),
  /** Who signed the completion, when that is not the initiator. */
  completedBy: omittable(AddressSchema),
});

export type ContextRecord = v.InferOutput<typeof RecordSchema>;

/** A record as people and scripts see it, with its price in NRN. */
export type ShownRecord = Omit<ContextRecord, "gasFeeNRN"> & { gasFeeNRN: string };

export function showRecord(record: ContextRecord): ShownRecord {
  return { ...record, gasFeeNRN: formatAmount(record.gasFeeNRN) };
}

export function unknownRecord(id: string): KnirvError {
  return notFound("record_not_found", `There is no record ${id}.`, "List the records: knirv audit list");
}

/** An id that ends in `.external` names something outside the registry. A call to it costs only the fee. */
export function isExternal(capabilityId: string): boolean {
  return capabilityId.endsWith(".external");
}

export function isOpen({ status }: Pick<ContextRecord, "status">): boolean {
  return status === "pending" || status === "processing";
}

/**
 * The record that a registration, an update or an invocation starts, from its signed bytes and its block's time
 * alone. The ledger and the receipt check both call this, so they cannot disagree.
 */
export function startRecord(tx: Verified, blockTime: number): ContextRecord {
  const timestamp = Math.floor(blockTime / 1000);
  const common = { initiator: tx.sender, timestamp, timestampInitiated: timestamp, timestampCompleted: timestamp };
  const { type, amount, payload } = tx.action;

  if (type === REGISTER || type === UPDATE) {
    const { id: capabilityID, version: capabilityVersion } = decodeDescriptorPayload(tx);
    const interactionType = type === REGISTER ? "CAPABILITY_REGISTRATION" : "CAPABILITY_UPDATE";
    const facts = { status: "success", inputHash: hashContent(payload), gasFeeNRN: 0n } as const;
    return { id: tx.hash, capabilityID, capabilityVersion, interactionType, ...facts, ...common };
  }
  if (type !== INVOKE) throw malformed(`a ${type} starts no record`);

  const {
    initiator,
    timeToComplete,
    gasFeeNRN = amount,
    ...signed
  } = decodePayload(tx, InvocationSchema).contextRecord;
  if (initiator !== undefined && initiator !== tx.sender) throw malformed("its record's initiator is not its sender");
  if (amount !== 0n && amount !== gasFeeNRN) throw malformed("its value differs from its record's gasFeeNRN");
  if (
    isExternal(signed.capabilityID) &&
    (gasFeeNRN !== 0n || (signed.capabilityVersion ?? signed.skillDomain) !== undefined)
  ) {
    throw malformed("an external call has no price, version or skill");
  }
  const issuer = issuerOf(tx);
  const record = { id: tx.hash, ...signed, gasFeeNRN, ...common, ...(issuer && { issuer }) };
  if (!isOpen(record) && signed.executor !== undefined) throw malformed("only an open record has an executor");
  if (!isOpen(record)) return record;
  if (signed.inputHash === undefined || signed.outputHash !== undefined || signed.error !== undefined) {
    throw malformed("an open record has an input hash, and no output hash or error");
  }
  return { ...record, timestampCompleted: 0, deadline: timestamp + (timeToComplete ?? DEFAULT_TIME_TO_COMPLETE) };
}

/** The record after a completion. The ledger decides who may send one. */
export function finishRecord(record: ContextRecord, tx: Verified, blockTime: number): ContextRecord {
  const { recordId, ...result } = decodePayload(tx, CompletionSchema);
  if (tx.action.type !== COMPLETE || recordId !== record.id) throw malformed("it does not complete this record");
  if (result.status === "success" && result.outputHash === undefined) throw malformed("a success needs an output hash");
  const signer = tx.sender === record.initiator ? {} : { completedBy: tx.sender };
  return {
    ...record,
    ...result,
    timestampCompleted: Math.floor(blockTime / 1000),
    completionTxHash: tx.hash,
    ...signer,
  };
}
