import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import { certificateQuery } from "../../ledger/queries/delegation.js";
import { entryQuery, headQuery, inclusionQuery } from "../../ledger/queries/log.js";
import { missingRow } from "../../ledger/store/tree.js";
import type { Context } from "../../platform/context.js";
import { toBase64 } from "../../protocol/bytes.js";
import { parseVerifierKey } from "../../protocol/checkpoint.js";
import type { ProvenEntryJson } from "../../protocol/entry.js";
import { canonicalJson, type TxHash } from "../../protocol/hash.js";
import { badReceipt, buildReceipt, type Receipt } from "../../protocol/receipt.js";
import { ledgerOf } from "../ledger.js";
import { getRecord } from "./records.js";

/** A receipt that has already been verified against the ledger's key. */
export async function createReceipt(ctx: Context, recordId: string): Promise<Receipt> {
  const ledger = await ledgerOf(ctx);
  const record = await getRecord(ctx, recordId);
  const { capabilityID: id, capabilityVersion: version, completionTxHash } = record;
  const registration = version === undefined ? null : await ledger.read(capabilityQuery, { id, version });
  const certificate = record.issuer && (await ledger.read(certificateQuery, { record: record.id }));
  // Read last, so that it covers all of the above.
  const { size, checkpoint } = await ledger.read(headQuery, {});

  async function prove(hash: TxHash): Promise<ProvenEntryJson> {
    const entry = await ledger.read(entryQuery, { hash });
    if (!entry) throw missingRow(`transaction ${hash}`);
    const proof = await ledger.read(inclusionQuery, { index: entry.index, size });
    return { index: entry.index, time: entry.time, raw: toBase64(entry.raw), proof: proof.map(toBase64) };
  }

  const evidence = {
    registration: registration ? await prove(registration.txHash) : undefined,
    certificate: certificate ? await prove(certificate.id) : undefined,
    record: await prove(record.id),
    completion: completionTxHash && (await prove(completionTxHash)),
    checkpoint,
  };
  const receipt = buildReceipt(evidence, parseVerifierKey(ledger.genesis.verifierKey));
  if (canonicalJson(receipt.record) !== canonicalJson(record))
    throw badReceipt("the ledger's record differs from what was signed");
  return receipt;
}
