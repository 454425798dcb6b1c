import { isUtf8 } from "node:buffer";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid, type KnirvError, unverified } from "../../platform/errors.js";
import { formatBytes, MIB } from "../../platform/limits.js";
import { parseShape } from "../../platform/shape.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { Base64Schema, equalBytes, fromUtf8, toBase64, toHex } from "../../protocol/bytes.js";
import { signMessage, verifyMessage } from "../../protocol/message.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { resolveAddress } from "./choose.js";

/** Fixed, so that nothing a person is talked into signing can pass for one of knirv's own proofs. */
const DOMAIN = "knirv.wallet";
const DEFAULT_LIFETIME_MS = 86_400_000;
const LAST_SECOND = 253_402_300_799n;

export const MAX_MESSAGE_BYTES = 16 * MIB;

const DocumentSchema = v.object({
  address: v.optional(v.string()),
  envelope: Base64Schema,
  signature: Base64Schema,
  public_key: Base64Schema,
});

/** A signed message as JSON, with the original implementation's field names. */
export type MessageDocument = v.InferInput<typeof DocumentSchema>;

export interface SignRequest {
  message: Uint8Array;
  purpose?: string | undefined;
  /** A verifier's challenge; random unless given. */
  nonce?: string | undefined;
  expiresInMs?: number | undefined;
}

export async function signWithWallet(ctx: Context, request: SignRequest): Promise<MessageDocument> {
  const {
    message: payload,
    purpose = "message",
    nonce = toHex(ctx.random(16)),
    expiresInMs = DEFAULT_LIFETIME_MS,
  } = request;
  if (payload.length > MAX_MESSAGE_BYTES) {
    throw invalid("input_too_large", `A message is at most ${formatBytes(MAX_MESSAGE_BYTES)}.`, "Sign its hash.");
  }
  const { chainId } = (await ledgerOf(ctx)).genesis;
  const { signer } = await senderOf(ctx);
  const times = {
    issuedAt: BigInt(Math.floor(ctx.now() / 1000)),
    expiresAt: BigInt(Math.ceil((ctx.now() + expiresInMs) / 1000)),
  };
  const { envelope, signature, publicKey } = signMessage(signer, {
    domain: DOMAIN,
    purpose,
    chainId,
    nonce,
    ...times,
    payload,
  });
  return {
    address: signer.address,
    envelope: toBase64(envelope),
    signature: toBase64(signature),
    public_key: toBase64(publicKey),
  };
}

export interface VerifiedMessage {
  valid: true;
  address: Address;
  /** Absent when the payload is not text. */
  message: string | undefined;
  /** Base64. */
  payload: string;
  domain: string;
  purpose: string;
  chainId: string;
  nonce: string;
  issuedAt: string;
  expiresAt: string;
}

function badMessage(problem: string): KnirvError {
  return unverified(
    "bad_message",
    `The message does not verify: ${problem}.`,
    "Do not rely on it. Ask its sender for a new one.",
  );
}

/** Needs no ledger. Anyone can sign anything, so `signer` or the address in the result must be checked. */
export function checkMessage(
  ctx: Context,
  document: unknown,
  expected: { signer?: string | undefined; message?: Uint8Array | undefined } = {},
): VerifiedMessage {
  const { address: shown, public_key: publicKey, ...signed } = parseShape(DocumentSchema, document, badMessage);
  const {
    signer: address,
    payload,
    issuedAt,
    expiresAt,
    ...fields
  } = verifyMessage({ ...signed, publicKey }, ctx.now());
  const wanted = expected.signer === undefined ? address : resolveAddress(ctx, expected.signer);
  if (wanted !== address || (shown ?? address) !== address) throw badMessage(`it was signed by ${address}`);
  if (expected.message && !equalBytes(expected.message, payload)) throw badMessage("another message was signed");
  const time = (seconds: bigint): string => formatTime(Number(seconds > LAST_SECOND ? LAST_SECOND : seconds) * 1000);
  const content = { message: isUtf8(payload) ? fromUtf8(payload) : undefined, payload: toBase64(payload) };
  return { valid: true, address, ...content, ...fields, issuedAt: time(issuedAt), expiresAt: time(expiresAt) };
}
