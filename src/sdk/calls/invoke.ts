import type { Context } from "../../platform/context.js";
import type { Json, JsonObject } from "../../platform/json.js";
import type { SandboxChoice } from "../../plugins/runtimes.js";
import { formatAmount } from "../../protocol/amount.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { findCapability } from "../capabilities/find.js";
import { callableOf, type CallHooks, type CallReport } from "./callable.js";
import { checkInput, checkOutput, checkPrice } from "./checks.js";
import { type CallTerms, openCall } from "./escrow.js";
import { buildInput, type InputParts } from "./input.js";
import { type LimitChoices, limitsOf } from "./limits.js";

export interface InvokeRequest extends InputParts, LimitChoices, SandboxChoice {
  /** An id, a name or a URI, with an optional `@version`; or a descriptor that came from the ledger. */
  capability: string | Descriptor;
  /** NRN. A call that can cost more, with its steps but without fees, is refused. */
  maxPrice?: string | undefined;
  /** Public notes for the record. */
  details?: JsonObject | undefined;
  /** Stops this call alone. One that is already on the record is refunded. */
  signal?: AbortSignal | undefined;
  skill?: CallTerms["skill"];
  hooks?: CallHooks | undefined;
}

export interface Invoked extends CallReport {
  output: Json;
  recordId: TxHash;
  price: string;
  capability: string;
  version: string;
}

/** Checks all that can be checked, puts the call on the record, runs it, and then pays or refunds. */
export async function invoke(outer: Context, request: InvokeRequest): Promise<Invoked> {
  const ctx = request.signal ? { ...outer, signal: AbortSignal.any([outer.signal, request.signal]) } : outer;
  const { capability, maxPrice, details, skill, hooks } = request;
  const usualLimits = limitsOf(ctx, request);
  const descriptor = typeof capability === "string" ? (await findCapability(ctx, capability)).descriptor : capability;
  const { id, name, version } = descriptor;
  const price = skill?.royalty ?? descriptor.gasFeeNRN;
  checkPrice(id, price, maxPrice);

  const callable = await callableOf(ctx, descriptor, request);
  if (callable.stepsPrice) checkPrice(id, price + callable.stepsPrice, maxPrice, "can cost");
  const input = buildInput(request, callable.inputSchema);
  checkInput(name, callable.inputSchema, input);
  const prepared = await callable.prepare(input);

  const { interaction } = prepared;
  const timeoutMs = request.timeoutMs ?? prepared.timeoutMs ?? usualLimits.timeoutMs;
  const call = await openCall(ctx, { descriptor, interaction, input, timeoutMs, details, skill });
  const { recordId } = call;
  let output: Json;
  try {
    output = await prepared.run({ limits: { ...usualLimits, timeoutMs }, signal: ctx.signal, hooks, recordId });
    checkOutput(name, callable.outputSchema, output);
  } catch (error) {
    throw await call.fail(error);
  }
  await call.succeed(output);
  return { output, recordId, price: formatAmount(price), capability: id, version, ...prepared.report?.() };
}
