import type { Hooks } from "../../mcp/hooks.js";
import type { Context } from "../../platform/context.js";
import type { Json, JsonObject } from "../../platform/json.js";
import type { SandboxChoice } from "../../plugins/runtimes.js";
import type { Limits } from "../../plugins/sandbox.js";
import type { Address } from "../../protocol/address.js";
import { type Descriptor, kindOf, SERVER_FORMAT } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import type { CallInteraction } from "../../protocol/record.js";
import type { StepReport } from "../procedures/run.js";
import type { LimitChoices } from "./limits.js";

/** For a call that an MCP server runs. */
export interface ServerTerms {
  /** Takes the server's progress, log and questions, in place of the user. */
  hooks?: Hooks | undefined;
  /** What to answer if the server asks the user for input. */
  answers?: Json | undefined;
  /** The `_meta` of the request. */
  meta?: JsonObject | undefined;
}

export interface RunTerms extends ServerTerms {
  limits: Limits;
  signal: AbortSignal;
  /** The record that the call is on. */
  recordId?: TxHash | undefined;
  /** For a paid host: the account whose call this is. Otherwise it is the sender's. */
  caller?: Address | undefined;
}

/** What some kinds tell the caller beside the output. None of it is hashed or recorded. */
export interface CallReport {
  /** A resource's verified content, in the home's store. Copy it, and leave it as it is. */
  file?: string | undefined;
  /** The MCP server behind it. The output is then that server's result. */
  server?: string | undefined;
  steps?: StepReport[];
  /** NRN paid for a procedure and its steps, without fees. */
  totalPrice?: string;
  /** The most that the procedure could have cost, with fees. */
  maxCost?: string;
}

export interface PreparedCall {
  interaction: CallInteraction;
  /** In place of the setting, unless the caller chooses a timeout. */
  timeoutMs?: number;
  /** A paid host that runs the call, and completes its record. */
  executor?: Address;
  /** Asked after `run`. */
  report?(): CallReport;
  /** Does the work, within the limits. It is called once the call is on the record; a throw is refunded. */
  run(terms: RunTerms): Promise<Json>;
}

/** One kind of capability, ready to be called. Whatever throws before `run` costs the caller nothing. */
export interface Callable {
  inputSchema?: JsonObject | undefined;
  outputSchema?: JsonObject | undefined;
  /** The most that the calls which it makes can cost, on top of its own price. */
  stepsPrice?: bigint;
  /** Takes input that fits `inputSchema`. The place for further checks, and for asking consent. */
  prepare(input: Json): Promise<PreparedCall>;
}

/** Each kind's code loads only when one of that kind is called. */
export async function callableOf(
  ctx: Context,
  descriptor: Descriptor,
  choice: SandboxChoice & LimitChoices = {},
): Promise<Callable> {
  if (descriptor.executionPointer === SERVER_FORMAT)
    return (await import("../servers/callable.js")).serverCallables(descriptor)(ctx, choice);
  switch (kindOf(descriptor)) {
    case "PLUGIN":
      return (await import("../plugins/callable.js")).pluginCallable(ctx, descriptor, choice);
    case "TOOL":
      return (await import("./tool.js")).toolCallable(ctx, descriptor, choice);
    case "PROCEDURE":
      return (await import("../procedures/callable.js")).procedureCallable(ctx, descriptor);
    case "PROMPT":
      return (await import("../prompts/callable.js")).promptCallable(descriptor);
    case "MEMORY_SERVICE":
      return (await import("../memory/callable.js")).memoryCallable(ctx, descriptor);
    default:
      return (await import("../resources/callable.js")).resourceCallable(ctx, descriptor);
  }
}
