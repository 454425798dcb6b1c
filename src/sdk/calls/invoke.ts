import type { Context } from "../../platform/context.js";
import type { Json, JsonObject } from "../../platform/json.js";
import type { SandboxChoice } from "../../plugins/runtimes.js";
import { formatAmount } from "../../protocol/amount.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { findCapability } from "../capabilities/find.js";
import { type Callable, callableOf, type CallReport, type ServerTerms } from "./callable.js";
import { checkInput, checkOutput, checkPrice } from "./checks.js";
import { type CallTerms, openCall } from "./escrow.js";
import { buildInput, type InputParts } from "./input.js";
import { type LimitChoices, limitsOf } from "./limits.js";

export interface CallRequest extends InputParts, LimitChoices, ServerTerms {
  /** NRN. A call that can cost more, with its steps but without fees, is refused. */
  maxPrice?: string | undefined;
  /** Public notes for the record. */
  details?: JsonObject | undefined;
  skill?: CallTerms["skill"];
}

export interface InvokeRequest extends CallRequest, SandboxChoice {
  /** An id, a name or a URI, with an optional `@version`; or a descriptor that came from the ledger. */
  capability: string | Descriptor;
  /** Stops this call alone. One that is already on the record is refunded. */
  signal?: AbortSignal | undefined;
}

export interface Called extends CallReport {
  output: Json;
  recordId: TxHash;
  price: string;
  capability: string;
}

export interface Invoked extends Called {
  version: string;
}

/** Checks all that can be checked, puts the call on the record, runs it, and then pays or refunds. */
export async function runCall(
  ctx: Context,
  descriptor: CallTerms["descriptor"] & { name: string },
  callable: Callable,
  request: CallRequest,
): Promise<Called> {
  const { maxPrice, details, skill, hooks, answers, meta } = request;
  const { id, name, gasFeeNRN = 0n } = descriptor;
  const price = skill?.royalty ?? gasFeeNRN;
  checkPrice(id, price + (callable.stepsPrice ?? 0n), maxPrice, callable.stepsPrice ? "can cost" : "costs");
  const usualLimits = limitsOf(ctx, request);
  const input = buildInput(request, callable.inputSchema);
  checkInput(name, callable.inputSchema, input);
  const prepared = await callable.prepare(input);

  const { interaction, executor } = prepared;
  const timeoutMs = request.timeoutMs ?? prepared.timeoutMs ?? usualLimits.timeoutMs;
  const call = await openCall(ctx, { descriptor, interaction, input, timeoutMs, details, skill, executor });
  const { recordId } = call;
  let output: Json;
  try {
    const limits = { ...usualLimits, timeoutMs };
    output = await prepared.run({ limits, signal: ctx.signal, recordId, hooks, answers, meta });
    checkOutput(name, callable.outputSchema, output);
  } catch (error) {
    throw await call.fail(error);
  }
  if (executor === undefined) await call.succeed(output);
  return { output, recordId, price: formatAmount(price), capability: id, ...prepared.report?.() };
}

/** Calls a registered capability: here, or at its host if it names one. */
export async function invoke(outer: Context, request: InvokeRequest): Promise<Invoked> {
  const ctx = request.signal ? { ...outer, signal: AbortSignal.any([outer.signal, request.signal]) } : outer;
  const { capability, skill, maxPrice } = request;
  limitsOf(ctx, request);
  const descriptor = typeof capability === "string" ? (await findCapability(ctx, capability)).descriptor : capability;
  // Before anything is downloaded for a call that will not be made.
  checkPrice(descriptor.id, skill?.royalty ?? descriptor.gasFeeNRN, maxPrice);
  const callable = descriptor.hosting
    ? (await import("../hosting/callable.js")).hostedCallable(ctx, descriptor, descriptor.hosting)
    : await callableOf(ctx, descriptor, request);
  return { ...(await runCall(ctx, descriptor, callable, request)), version: descriptor.version };
}
