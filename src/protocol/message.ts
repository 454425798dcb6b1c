import { invalid, unverified } from "../platform/errors.js";
import { type Address, addressOf } from "./address.js";
import { equalBytes } from "./bytes.js";
import { encodeFields, Fields } from "./protobuf.js";
import { type Signer, verifySignature } from "./signature.js";

const CLOCK_SKEW_SECONDS = 60n;

/** Something signed off the ledger. Its version tag keeps it from ever being read as a transaction. */
export interface Message {
  domain: string;
  purpose: string;
  chainId: string;
  nonce: string;
  /** Unix seconds. */
  issuedAt: bigint;
  expiresAt: bigint;
  payload: Uint8Array;
}

export interface SignedMessage {
  envelope: Uint8Array;
  signature: Uint8Array;
  publicKey: Uint8Array;
}

function encodeMessage({ domain, purpose, chainId, nonce, issuedAt, expiresAt, payload }: Message): Uint8Array {
  return encodeFields("knirv.message.v1", domain, purpose, chainId, nonce, issuedAt, expiresAt, payload);
}

function decodeMessage(envelope: Uint8Array): Message {
  try {
    const fields = new Fields(envelope);
    const message: Message = {
      domain: fields.text(2),
      purpose: fields.text(3),
      chainId: fields.text(4),
      nonce: fields.text(5),
      issuedAt: fields.integer(6),
      expiresAt: fields.integer(7),
      payload: fields.bytes(8),
    };
    if (equalBytes(envelope, encodeMessage(message))) return message;
  } catch {
    // Reported below.
  }
  throw invalid("malformed_message", "This is not a knirv.message.v1 envelope.", "Ask its sender for a new one.");
}

export function signMessage(signer: Signer, message: Message): SignedMessage {
  const envelope = encodeMessage(message);
  return { envelope, signature: signer.sign(envelope), publicKey: signer.publicKey };
}

/** Checks the signature and the period of validity. The caller checks the domain, purpose, chain and signer. */
export function verifyMessage(signed: SignedMessage, nowMs: number): Message & { signer: Address } {
  const hint = "Ask its sender for a new one.";
  if (!verifySignature({ ...signed, message: signed.envelope })) {
    throw unverified("bad_signature", "The message's signature is not valid.", hint);
  }
  const message = decodeMessage(signed.envelope);
  const now = BigInt(Math.floor(nowMs / 1000));
  if (now > message.expiresAt) throw unverified("message_expired", "The message has expired.", hint);
  if (now < message.issuedAt - CLOCK_SKEW_SECONDS) {
    throw unverified("message_not_yet_valid", "The message is dated in the future.", "Check both machines' clocks.");
  }
  return { ...message, signer: addressOf(signed.publicKey) };
}
