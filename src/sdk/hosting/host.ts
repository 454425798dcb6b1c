import { setTimeout as sleep } from "node:timers/promises";
import type { Ledger } from "../../ledger/ledger.js";
import { recordQuery } from "../../ledger/queries/records.js";
import type { Context } from "../../platform/context.js";
import { denied, type KnirvError, toKnirvError } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { hashJson, type TxHash } from "../../protocol/hash.js";
import { type ContextRecord, isOpen } from "../../protocol/record.js";
import { callableOf, type ServerTerms } from "../calls/callable.js";
import { checkInput, checkOutput } from "../calls/checks.js";
import { submitClaim, submitCompletion } from "../calls/escrow.js";
import type { Called } from "../calls/invoke.js";
import { type LimitChoices, limitsOf } from "../calls/limits.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { PAYMENT_FORMAT, verifyPayment } from "./payment.js";
import { PAYMENT_KEY } from "./wire.js";

/** Past its deadline anyone may refund a record, so a call must end this long before. */
const MARGIN_MS = 30_000;
/** A caller must not be able to arrange a time-out, which would refund a call that has had its effect. */
const LEAST_TIME_MS = 60_000;
/** The host's node can be a follower, a little behind the caller's. */
const LOOKUPS = 5;
const LOOKUP_PAUSE_MS = 200;

export interface PaidRequest extends LimitChoices, Pick<ServerTerms, "hooks"> {
  descriptor: Descriptor;
  input: Json;
  payment: Json | undefined;
}

function paymentRequired(
  { id, version, owner, gasFeeNRN }: Descriptor,
  chainId: string,
  executor: Address,
): KnirvError {
  const price = formatAmount(gasFeeNRN);
  const terms = { format: PAYMENT_FORMAT, capability: id, version, price, owner, executor, chainId };
  const hint = `Run \`knirv mcp invoke ${id}\` on that network, or open a pending record with the executor ${executor} and send its signed id in _meta["${PAYMENT_KEY}"].`;
  return denied("payment_required", `${id} costs ${price} NRN for each call, paid first on ${chainId}.`, hint, {
    details: { terms },
  });
}

async function findRecord(ledger: Ledger, id: TxHash, signal: AbortSignal): Promise<ContextRecord | null> {
  for (let lookup = 1; ; lookup++) {
    const record = await ledger.read(recordQuery, { id });
    if (record || lookup === LOOKUPS) return record;
    await sleep(LOOKUP_PAUSE_MS, undefined, { signal });
  }
}

function badPayment(recordId: TxHash, problem: string): KnirvError {
  return denied("bad_payment", `Record ${recordId} does not pay for this call: ${problem}.`, "Pay for a new call.");
}

/** The open record that pays for exactly this call. */
async function paidRecord(
  ctx: Context,
  { descriptor, input, payment }: PaidRequest,
  host: Address,
): Promise<ContextRecord> {
  const ledger = await ledgerOf(ctx);
  const { chainId } = ledger.genesis;
  if (payment === undefined) throw paymentRequired(descriptor, chainId, host);
  const { recordId, signer } = verifyPayment(payment, { chainId, now: ctx.now() });
  const record = await findRecord(ledger, recordId, ctx.signal);
  if (!record) throw badPayment(recordId, "it is not on the ledger");
  const checks: [holds: boolean, problem: string][] = [
    [record.initiator === signer, "it is another caller's"],
    [isOpen(record), "it is closed"],
    [record.capabilityID === descriptor.id, "it is for another capability"],
    [record.inputHash === hashJson(input), "it is for other input"],
    [record.executor === host, `its executor is not ${host}`],
    [record.capabilityVersion !== undefined, "it names no version"],
    [(record.deadline ?? 0) * 1000 - MARGIN_MS - LEAST_TIME_MS > ctx.now(), "its deadline is too near"],
  ];
  const problem = checks.find(([holds]) => !holds)?.[1];
  if (problem !== undefined) throw badPayment(recordId, problem);
  return record;
}

/**
 * Runs a call for a paying caller. The claim succeeds once, and ends the caller's right to call it off. The output
 * is given only after the completion is on the ledger. So a caller never has both the result and a refund.
 */
export async function hostCall(ctx: Context, request: PaidRequest): Promise<Called> {
  const [ledger, sender, { input, hooks }] = [await ledgerOf(ctx), await senderOf(ctx), request];
  const record = await paidRecord(ctx, request, sender.signer.address);
  const { id: recordId, capabilityID: id, capabilityVersion: version, deadline = 0 } = record;
  const { descriptor } = await findCapability(ctx, `${id}@${version}`);
  const callable = await callableOf(ctx, descriptor);
  checkInput(descriptor.name, callable.inputSchema, input);
  const prepared = await callable.prepare(input);
  if (prepared.interaction !== record.interactionType) throw badPayment(recordId, `this is a ${prepared.interaction}`);

  await submitClaim(ledger, sender, recordId);
  let output: Json;
  try {
    const usual = limitsOf(ctx, request);
    const limits = {
      ...usual,
      timeoutMs: Math.max(1, Math.min(usual.timeoutMs, deadline * 1000 - MARGIN_MS - ctx.now())),
    };
    // A caller who hangs up is not refunded for that: the call could have had its effect already.
    output = await prepared.run({
      limits,
      signal: ctx.signal,
      recordId,
      hooks,
      caller: record.issuer ?? record.initiator,
    });
    checkOutput(descriptor.name, callable.outputSchema, output);
  } catch (cause) {
    await submitCompletion(ledger, sender, { recordId, status: "failed", error: toKnirvError(cause).code });
    throw cause;
  }
  await submitCompletion(ledger, sender, { recordId, status: "success", outputHash: hashJson(output) });
  return { output, recordId, price: formatAmount(record.gasFeeNRN), capability: id, ...prepared.report?.() };
}
