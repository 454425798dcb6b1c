import type { Ledger } from "../../ledger/ledger.js";
import { recordQuery } from "../../ledger/queries/records.js";
import { send, type Sender, signIntent } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { codeOf, KnirvError, toKnirvError } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";
import type { Address } from "../../protocol/address.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { hashJson, type TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import {
  type CallInteraction,
  CLAIM,
  COMPLETE,
  type Completion,
  INVOKE,
  type Invocation,
} from "../../protocol/record.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";

/** Time for a completion to reach a busy ledger after the call's own time is up. */
const GRACE_SECONDS = 120;

export interface CallTerms {
  /** For something outside the registry, only an id that ends in `.external`. */
  descriptor: Pick<Descriptor, "id"> & Partial<Pick<Descriptor, "version" | "owner" | "gasFeeNRN">>;
  interaction: CallInteraction;
  input: Json;
  timeoutMs: number;
  /** Public notes for the record. They are on the ledger for good. */
  details?: JsonObject | undefined;
  /** A paid host that will claim the record, run the call and complete it. */
  executor?: Address | undefined;
  /** For a call as a skill, whose royalty stands in for the price. */
  skill?: { domain: string; royalty: bigint } | undefined;
}

/** A call that is on the record, with its price in escrow. Exactly one of its methods must follow. */
export interface OpenCall {
  recordId: TxHash;
  /** Pays the owner. */
  succeed(output: Json): Promise<void>;
  /** Refunds the price, and returns the error to throw, which now names the record. */
  fail(cause: unknown): Promise<KnirvError>;
}

/** Claims and completions are free, so an agent signs them as itself, and can still do so once it is revoked. */
async function submitFree(ledger: Ledger, sender: Sender, type: string, payload: object): Promise<TxHash> {
  const intent = { type, payload: encodePayload(payload), fee: 0n };
  return (await ledger.submit(signIntent(ledger.genesis, { ...sender, issuer: undefined }, intent, 0).raw)).txHash;
}

export function submitCompletion(ledger: Ledger, sender: Sender, completion: Completion): Promise<TxHash> {
  return submitFree(ledger, sender, COMPLETE, completion);
}

/** As a record's executor, takes it for one call. After this its initiator can no longer call it off. */
export function submitClaim(ledger: Ledger, sender: Sender, recordId: TxHash): Promise<TxHash> {
  return submitFree(ledger, sender, CLAIM, { recordId });
}

/** What to tell the user when a node cannot take a completion now, or at all. The call's outcome stands either way. */
function deferral(cause: unknown): string | undefined {
  const { code, message, hint } = toKnirvError(cause);
  return ["completion_queued", "completion_unsupported"].includes(code) ? `${message} ${hint}` : undefined;
}

function withRecord(error: KnirvError, recordId: TxHash, note: string): KnirvError {
  const extras = { cause: error.cause, details: { ...error.details, recordId } };
  return new KnirvError(error.kind, error.code, error.message, `${error.hint} ${note}`, extras);
}

export async function openCall(
  ctx: Context,
  { descriptor, interaction, input, timeoutMs, details, executor, skill }: CallTerms,
): Promise<OpenCall> {
  const ledger = await ledgerOf(ctx);
  const sender = await senderOf(ctx);
  ctx.signal.throwIfAborted();
  const price = skill?.royalty ?? descriptor.gasFeeNRN;
  const contextRecord: Invocation = {
    capabilityID: descriptor.id,
    capabilityVersion: descriptor.version,
    interactionType: interaction,
    initiator: sender.signer.address,
    status: "pending",
    inputHash: hashJson(input),
    gasFeeNRN: price,
    timeToComplete: Math.ceil(timeoutMs / 1000) + GRACE_SECONDS,
    details,
    executor,
    skillDomain: skill?.domain,
  };
  const payment = { to: descriptor.owner, value: price };
  const { txHash: recordId } = await send(ledger, sender, {
    type: INVOKE,
    ...payment,
    payload: encodePayload({ contextRecord }),
  });
  const refunded = `The price was refunded; the record is ${recordId}`;
  const stillOpen = `The record is still pending; get its price back with: knirv audit close ${recordId}`;

  return {
    recordId,
    async succeed(output) {
      await submitCompletion(ledger, sender, { recordId, status: "success", outputHash: hashJson(output) }).catch(
        (cause: unknown) => {
          const notice = deferral(cause);
          if (notice === undefined) throw withRecord(toKnirvError(cause), recordId, stillOpen);
          ctx.ui.warn(notice);
        },
      );
    },
    async fail(cause) {
      const error = toKnirvError(cause);
      // Only the code is recorded: a message can quote the input, which must stay off the ledger.
      const note = await submitCompletion(ledger, sender, { recordId, status: "failed", error: error.code }).then(
        () => refunded,
        async (refusal: unknown) => {
          if (codeOf(refusal) === "not_executor")
            return `Its host is running it; see the outcome with: knirv audit show ${recordId}`;
          if (codeOf(refusal) !== "record_closed") return deferral(refusal) ?? stillOpen;
          const closed = await ledger.read(recordQuery, { id: recordId }).catch(() => undefined);
          return closed?.status === "failed"
            ? refunded
            : `Its record is closed; see it with: knirv audit show ${recordId}`;
        },
      );
      return withRecord(error, recordId, note);
    },
  };
}
