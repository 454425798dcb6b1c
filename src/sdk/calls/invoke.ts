import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { findCapability } from "../capabilities/find.js";
import { callableOf, type CallHooks } from "./callable.js";
import { checkInput, checkOutput } from "./checks.js";
import { openCall } from "./escrow.js";
import { buildInput, type InputParts } from "./input.js";
import { type LimitChoices, limitsOf } from "./limits.js";

export interface InvokeRequest extends InputParts, LimitChoices {
  /** An id, a name or a URI, with an optional `@version`. */
  capability: string;
  /** NRN. A dearer call is refused. */
  maxPrice?: string | undefined;
  /** Public notes for the record. */
  details?: JsonObject | undefined;
  /** Stops this call alone. One that is already on the record is refunded. */
  signal?: AbortSignal | undefined;
  hooks?: CallHooks | undefined;
}

export interface Invoked {
  output: Json;
  recordId: TxHash;
  price: string;
  capability: string;
  version: string;
}

/** Checks all that can be checked, puts the call on the record, runs it, and then pays or refunds. */
export async function invoke(outer: Context, request: InvokeRequest): Promise<Invoked> {
  const ctx = request.signal ? { ...outer, signal: AbortSignal.any([outer.signal, request.signal]) } : outer;
  const maxPrice = request.maxPrice === undefined ? undefined : parseAmount(request.maxPrice);
  const limits = limitsOf(ctx, request);
  const { descriptor } = await findCapability(ctx, request.capability);
  const { id, name, version, gasFeeNRN } = descriptor;
  const price = formatAmount(gasFeeNRN);
  if (maxPrice !== undefined && gasFeeNRN > maxPrice) {
    const message = `${id} costs ${price} NRN, which is over your limit of ${formatAmount(maxPrice)} NRN.`;
    throw denied("price_too_high", message, "Raise --max-price to call it.");
  }

  const callable = await callableOf(ctx, descriptor);
  const input = buildInput(request, callable.inputSchema);
  checkInput(name, callable.inputSchema, input);
  const prepared = await callable.prepare(input);

  const { interaction } = prepared;
  const call = await openCall(ctx, {
    descriptor,
    interaction,
    input,
    timeoutMs: limits.timeoutMs,
    details: request.details,
  });
  let output: Json;
  try {
    output = await prepared.run({ limits, signal: ctx.signal, hooks: request.hooks });
    checkOutput(name, callable.outputSchema, output);
  } catch (error) {
    throw await call.fail(error);
  }
  await call.succeed(output);
  return { output, recordId: call.recordId, price, capability: id, version };
}
