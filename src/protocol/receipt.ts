import * as v from "valibot";
import { KnirvError, unverified } from "../platform/errors.js";
import { getKey, isObject } from "../platform/json.js";
import { parseShape } from "../platform/shape.js";
import type { Address } from "./address.js";
import { formatAmount } from "./amount.js";
import { permitsCall, readCertificate } from "./certificate.js";
import { type VerifierKey, verifyCheckpoint } from "./checkpoint.js";
import { decodeDescriptorPayload, REGISTER, UPDATE } from "./descriptor.js";
import { hashEntry, type ProvenEntryJson, ProvenEntrySchema } from "./entry.js";
import { canonicalJson, type TxHash } from "./hash.js";
import { checkInclusion } from "./merkle.js";
import { JsonObjectSchema } from "./payload.js";
import { type ContextRecord, finishRecord, isOpen, type ShownRecord, showRecord, startRecord } from "./record.js";
import { decodeTransaction, type Verified, verifyTransaction } from "./transaction.js";

export const RECEIPT_FORMAT = "knirv.receipt.v1";

/** The signed bytes behind a record, each with its proof against one checkpoint. */
export interface Evidence {
  /** The registration or update of the version that the record names, if it names one. */
  registration?: ProvenEntryJson | undefined;
  /** The certificate under which an agent made the call. */
  certificate?: ProvenEntryJson | undefined;
  record: ProvenEntryJson;
  completion?: ProvenEntryJson | undefined;
  checkpoint: string;
}

/** What a receipt shows. All of it is derived from the evidence. */
export interface Claims {
  chainId: string;
  record: ShownRecord;
  capability?: {
    id: string;
    name: string;
    version: string;
    owner: Address;
    price: string;
    contentHash?: string | undefined;
  };
  /** `agent` is what the issuer calls the record's initiator. */
  certificate?: { id: TxHash; issuer: Address; agent: string };
}

export interface Receipt extends Claims {
  format: typeof RECEIPT_FORMAT;
  evidence: Evidence;
}

const EvidenceSchema = v.strictObject({
  registration: v.optional(ProvenEntrySchema),
  certificate: v.optional(ProvenEntrySchema),
  record: ProvenEntrySchema,
  completion: v.optional(ProvenEntrySchema),
  checkpoint: v.string(),
});

const ReceiptSchema = v.object({ format: v.literal(RECEIPT_FORMAT), evidence: JsonObjectSchema });

export function badReceipt(problem: string): KnirvError {
  const hint = "Do not rely on it. Check that the key is right, or ask for the receipt again.";
  return unverified("bad_receipt", `The receipt does not verify: ${problem.replace(/\.$/, "")}.`, hint);
}

function claimCapability(registration: Verified, record: ContextRecord): NonNullable<Claims["capability"]> {
  if (![REGISTER, UPDATE].includes(registration.action.type)) throw badReceipt("its registration is of another type");
  const { id, name, version, owner, gasFeeNRN, contentHash } = decodeDescriptorPayload(registration);
  if (id !== record.capabilityID || version !== record.capabilityVersion) {
    throw badReceipt("its registration is of another capability or version");
  }
  return { id, name, version, owner, price: formatAmount(gasFeeNRN), contentHash };
}

function claimCertificate(issued: Verified, record: ContextRecord): NonNullable<Claims["certificate"]> {
  const { id, issuer, terms } = readCertificate(issued);
  if (issuer !== record.issuer || terms.agent !== record.initiator) {
    throw badReceipt("its certificate is between other parties");
  }
  if (!permitsCall(terms, record) || record.gasFeeNRN > (terms.maxPerCall ?? terms.budget)) {
    throw badReceipt("its certificate does not allow this call");
  }
  if (record.timestamp >= terms.expiresAt) throw badReceipt("its certificate had expired");
  return { id, issuer, agent: terms.name };
}

function deriveClaims(json: unknown, key: VerifierKey): Claims {
  const evidence = parseShape(EvidenceSchema, json, (problem) => badReceipt(`in its evidence, ${problem}`));
  const head = verifyCheckpoint(evidence.checkpoint, key);
  const proven = (part: string, entry: v.InferOutput<typeof ProvenEntrySchema>): Verified => {
    if (!checkInclusion({ index: entry.index, hash: hashEntry(entry) }, entry.proof, head)) {
      throw badReceipt(`its ${part} is not in the log that the checkpoint signs`);
    }
    return verifyTransaction(decodeTransaction(entry.raw), key.name);
  };

  let record = startRecord(proven("record", evidence.record), evidence.record.time);
  if (evidence.completion) {
    if (!isOpen(record)) throw badReceipt("it completes a record that was never open");
    record = finishRecord(record, proven("completion", evidence.completion), evidence.completion.time);
  }
  const capability = evidence.registration && claimCapability(proven("registration", evidence.registration), record);
  if (record.issuer !== undefined && !(evidence.certificate && evidence.certificate.index < evidence.record.index)) {
    throw badReceipt("it shows no certificate from before the agent's call");
  }
  const certificate = evidence.certificate && claimCertificate(proven("certificate", evidence.certificate), record);
  const claims = { ...(capability && { capability }), ...(certificate && { certificate }) };
  return { chainId: key.name, record: showRecord(record), ...claims };
}

/** Checks the evidence and derives what it shows, so a node cannot be made to issue a false receipt. */
export function buildReceipt(evidence: Evidence, key: VerifierKey): Receipt {
  try {
    return { format: RECEIPT_FORMAT, ...deriveClaims(evidence, key), evidence };
  } catch (error) {
    throw error instanceof KnirvError && error.code !== "bad_receipt" ? badReceipt(error.message) : error;
  }
}

function firstDifference(shown: unknown, derived: unknown): string[] | undefined {
  if (canonicalJson([shown]) === canonicalJson([derived]) && (shown === undefined) === (derived === undefined))
    return undefined;
  if (!isObject(shown) || !isObject(derived)) return [];
  for (const field of new Set([...Object.keys(derived), ...Object.keys(shown)])) {
    const below = firstDifference(getKey(shown, field), getKey(derived, field));
    if (below) return [field, ...below];
  }
  return [];
}

/** Needs no ledger and no network. Every field that the receipt displays must equal what its evidence proves. */
export function verifyReceipt(document: unknown, key: VerifierKey): Receipt {
  const { evidence } = parseShape(ReceiptSchema, document, badReceipt);
  const receipt = buildReceipt(evidence as unknown as Evidence, key);
  const path = firstDifference(document, receipt);
  if (path) throw badReceipt(`"${path.join(".")}" differs from what was signed`);
  return receipt;
}
