import type { Context } from "../../platform/context.js";
import { failed, KnirvError, toKnirvError } from "../../platform/errors.js";
import { type Json, type JsonObject, setKey } from "../../platform/json.js";
import { MIB } from "../../platform/limits.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { fill, lookUp, type Resolve } from "../../protocol/placeholders.js";
import { fullPath, type Target } from "../../protocol/procedure.js";
import type { RunTerms } from "../calls/callable.js";
import { invoke, type Invoked } from "../calls/invoke.js";
import { LONG_TIMEOUT_MS } from "../calls/limits.js";
import type { Plan, PlannedStep } from "./plan.js";

export interface StepReport {
  name: string;
  capability: string;
  status: "success" | "failed" | "skipped";
  /** Absent for a step that was skipped, or refused before it was on the record. */
  recordId?: TxHash | undefined;
  /** NRN paid for it, and for its own steps if it is a procedure. */
  price: string;
  error?: { code: string; message: string };
}

export interface Run {
  plan: Plan;
  params: Json;
  terms: RunTerms;
  /** Grows as the steps end. */
  reports: StepReport[];
  /** Stands in for the paid call of each step, to try a procedure out. */
  call?: (step: PlannedStep, input: Json) => Promise<StepResult>;
}

type StepResult = Pick<Invoked, "output" | "price"> & Partial<Pick<Invoked, "recordId" | "totalPrice">>;

/** A value that is missing from the middle of a text would leave a gap that nobody notices. */
function resolverOf(scope: JsonObject): Resolve {
  return (given, within) => {
    const path = fullPath(given);
    const value = lookUp(scope, path);
    if (value !== undefined || within === "whole" || (path[0] === "params" && path.length === 2)) return value;
    throw failed("missing_value", `There is no ${given.join(".")} to fill in.`, "Tell the procedure's author.");
  };
}

async function callStep(
  ctx: Context,
  { name, descriptor, inner }: PlannedStep,
  { limits, signal, hooks, recordId }: RunTerms,
  input: Json,
): Promise<StepResult> {
  return invoke(ctx, {
    capability: descriptor,
    input,
    maxPrice: formatAmount(descriptor.gasFeeNRN + (inner?.most.price ?? 0n)),
    details: { ...(recordId && { procedure: recordId }), step: name },
    // The default for a whole run is far too long for one step, which then keeps its own.
    timeoutMs: limits.timeoutMs === LONG_TIMEOUT_MS ? undefined : limits.timeoutMs,
    maxMemory: limits.memoryBytes / MIB,
    maxOutput: limits.outputBytes / MIB,
    signal,
    hooks,
  });
}

function stepFailed(name: string, cause: KnirvError, steps: readonly StepReport[]): KnirvError {
  const hint = `${cause.hint.replace(/ The price was refunded.*/, "")} Steps that succeeded stay paid.`;
  const extras = { cause, details: { step: name, steps } };
  return new KnirvError(cause.kind, cause.code, `The step "${name}" failed: ${cause.message}`, hint, extras);
}

/** Takes the steps in turn, following their branches, and returns the procedure's output. */
export async function runSteps(ctx: Context, { plan, params, terms, reports, call }: Run): Promise<Json> {
  const results: JsonObject = {};
  const resolve = resolverOf({ params, steps: results });
  let [target, output]: [Target, Json] = [0, null];

  while (typeof target === "number") {
    const step: PlannedStep | undefined = plan.steps[target];
    if (!step) break;
    terms.signal.throwIfAborted();
    const report = { name: step.name, capability: step.descriptor.id };
    if (step.test && !step.test.holds((path) => resolve(path, "whole"))) {
      reports.push({ ...report, status: "skipped", price: "0" });
      setKey(results, step.name, { status: "skipped" });
      target = step.next.skipped;
      continue;
    }
    try {
      const input = fill(step.parameters ?? {}, resolve) ?? {};
      const {
        recordId,
        price,
        totalPrice = price,
        ...result
      } = await (call?.(step, input) ?? callStep(ctx, step, terms, input));
      reports.push({ ...report, status: "success", recordId, price: totalPrice });
      setKey(results, step.name, { status: "success", recordId: recordId ?? null, output: result.output });
      [target, output] = [step.next.success, result.output];
    } catch (cause) {
      const error = toKnirvError(cause);
      const { recordId, steps = [] } = error.details as { recordId?: TxHash; steps?: StepReport[] };
      const shown = { code: error.code, message: error.message };
      reports.push({ ...report, status: "failed", recordId, price: formatAmount(priceOf(steps)), error: shown });
      // A message can name the caller's files, so later steps get only the code.
      setKey(results, step.name, { status: "failed", recordId: recordId ?? null, error: error.code });
      target = step.next.failure;
      if (target === "fail" || terms.signal.aborted) throw stepFailed(step.name, error, reports);
    }
  }
  if (target === "fail") {
    const message = `The procedure ends in failure after its step "${reports.at(-1)?.name}".`;
    throw failed("procedure_failed", message, "Steps that succeeded stay paid.", { details: { steps: reports } });
  }
  return plan.definition.output === undefined ? output : (fill(plan.definition.output, resolve) ?? null);
}

export function priceOf(reports: readonly StepReport[]): bigint {
  return reports.reduce((sum, { price }) => sum + parseAmount(price), 0n);
}
