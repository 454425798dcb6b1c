import * as v from "valibot";
import { denied } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Address } from "../../protocol/address.js";
import { Base64Schema, toBase64 } from "../../protocol/bytes.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { signMessage, verifyMessage } from "../../protocol/message.js";
import type { Signer } from "../../protocol/signature.js";

export const PAYMENT_FORMAT = "knirv.payment.v1";

const PROOF_SECONDS = 600n;
const SUBJECT = { domain: "knirv.hosting", purpose: "call" };

const PaymentSchema = v.object({
  format: v.literal(PAYMENT_FORMAT),
  recordId: TxHashSchema,
  envelope: Base64Schema,
  signature: Base64Schema,
  publicKey: Base64Schema,
});

interface Occasion {
  chainId: string;
  now: number;
}

/** A record's id is public, so the caller signs it: nobody else can then spend the payment or take its result. */
export function signPayment(signer: Signer, recordId: TxHash, { chainId, now }: Occasion): JsonObject {
  const issuedAt = BigInt(Math.floor(now / 1000));
  const period = { issuedAt, expiresAt: issuedAt + PROOF_SECONDS };
  const signed = signMessage(signer, { ...SUBJECT, chainId, nonce: recordId, ...period, payload: new Uint8Array() });
  return {
    format: PAYMENT_FORMAT,
    recordId,
    envelope: toBase64(signed.envelope),
    signature: toBase64(signed.signature),
    publicKey: toBase64(signed.publicKey),
  };
}

/** The record that a payment names, and who signed for it. */
export function verifyPayment(given: unknown, { chainId, now }: Occasion): { recordId: TxHash; signer: Address } {
  const hint = "Let knirv make it: knirv mcp invoke <capability>";
  const { recordId, ...signed } = parseShape(PaymentSchema, given, rejectIn("The payment", "bad_payment", hint));
  const { domain, purpose, nonce, signer, ...message } = verifyMessage(signed, now);
  if (domain === SUBJECT.domain && purpose === SUBJECT.purpose && nonce === recordId && message.chainId === chainId)
    return { recordId, signer };
  throw denied("bad_payment", `The payment is not signed for record ${recordId} on ${chainId}.`, hint);
}
