import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";
import type { Limits } from "../../plugins/sandbox.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { CallInteraction } from "../../protocol/record.js";

/** What a front offers to a call while it runs, such as progress, sampling and elicitation for an MCP tool. */
export type CallHooks = object;

export interface RunTerms {
  limits: Limits;
  signal: AbortSignal;
  /** The request's own, untouched. */
  hooks?: CallHooks | undefined;
}

export interface PreparedCall {
  interaction: CallInteraction;
  /** Does the work, within the limits. It is called once the call is on the record; a throw is refunded. */
  run(terms: RunTerms): Promise<Json>;
}

/** One kind of capability, ready to be called. Whatever throws before `run` costs the caller nothing. */
export interface Callable {
  inputSchema?: JsonObject | undefined;
  outputSchema?: JsonObject | undefined;
  /** Takes input that fits `inputSchema`. The place for further checks, and for asking consent. */
  prepare(input: Json): Promise<PreparedCall>;
}

/** Each kind's code loads only when one of that kind is called. */
export async function callableOf(ctx: Context, descriptor: Descriptor): Promise<Callable> {
  if (descriptor.resourceType === "PLUGIN")
    return (await import("../plugins/callable.js")).pluginCallable(ctx, descriptor);
  const kind = descriptor.resourceType ?? descriptor.capabilityType;
  throw invalid(
    "not_callable",
    `${descriptor.id} is a ${kind} that knirv cannot run.`,
    `See what it is: knirv mcp info ${descriptor.id}`,
  );
}
