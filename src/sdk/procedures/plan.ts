import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { type Descriptor, kindOf } from "../../protocol/descriptor.js";
import { badProcedure, parseProcedure, type Procedure, type Step, type Target } from "../../protocol/procedure.js";
import { findCapability } from "../capabilities/find.js";

const MAX_NESTING = 8;
/** In one run, those of nested procedures included. */
const MAX_CALLS = 1000;

/** The most that some steps can take, over every way through their branches. */
export interface Bound {
  price: bigint;
  calls: number;
}

export interface PlannedStep extends Step {
  /** The exact version that will be called. */
  descriptor: Descriptor;
  /** The steps of that capability, if it is itself a procedure. */
  inner: Plan | undefined;
}

export interface Plan extends Procedure {
  steps: PlannedStep[];
  /** Of the steps alone, without the procedure's own record. */
  most: Bound;
}

const NOTHING: Bound = { price: 0n, calls: 0 };

function boundOf(steps: readonly PlannedStep[]): Bound {
  const known = new Map<PlannedStep, Bound>();
  function from(target: Target): Bound {
    const step = typeof target === "number" ? steps[target] : undefined;
    if (!step) return NOTHING;
    const found = known.get(step);
    if (found) return found;
    // A failed call's price is refunded, but not those of the steps inside it that succeeded.
    const inner = step.inner?.most ?? NOTHING;
    const after = (next: Target, price: bigint): Bound => ({
      price: price + inner.price + from(next).price,
      calls: 1 + inner.calls + from(next).calls,
    });
    const ways = [after(step.next.success, step.descriptor.gasFeeNRN), after(step.next.failure, 0n)];
    if (step.test) ways.push(from(step.next.skipped));
    const price = ways.reduce((most, way) => (way.price > most ? way.price : most), 0n);
    known.set(step, { price, calls: Math.max(...ways.map((way) => way.calls)) });
    return from(target);
  }
  return from(0);
}

/** Finds every capability that a run can reach, and bounds its cost. It sends nothing. */
export function planProcedure(ctx: Context, root: Pick<Descriptor, "id" | "customMetadata">): Promise<Plan> {
  const plans = new Map<string, Plan>();
  let lookUps = 0;

  async function plan({ id, customMetadata }: typeof root, trail: readonly string[]): Promise<Plan> {
    const tooLarge = (limit: string): Error => badProcedure(root.id, `it has more than ${limit}`, "Split it up.");
    if (trail.length > MAX_NESTING) throw tooLarge(`${MAX_NESTING} levels of procedures`);
    const procedure = parseProcedure(customMetadata?.procedure, id);
    const steps: PlannedStep[] = [];
    for (const step of procedure.steps) {
      if (++lookUps > MAX_CALLS) throw tooLarge(`${MAX_CALLS} steps in all`);
      const { descriptor } = await findCapability(ctx, step.action);
      if (trail.includes(descriptor.id)) throw procedureCycle([...trail, descriptor.id]);
      const key = `${descriptor.id}@${descriptor.version}`;
      if (kindOf(descriptor) === "PROCEDURE" && !plans.has(key))
        plans.set(key, await plan(descriptor, [...trail, descriptor.id]));
      steps.push({ ...step, descriptor, inner: plans.get(key) });
    }
    const most = boundOf(steps);
    if (most.calls > MAX_CALLS) throw tooLarge(`${MAX_CALLS} calls in a run`);
    return { ...procedure, steps, most };
  }
  return plan(root, [root.id]);
}

export function procedureCycle(ids: readonly string[]): Error {
  return invalid("procedure_cycle", `A procedure would call itself: ${ids.join(" → ")}.`, "Remove that step.");
}

/** Every capability that a run can call, at any depth, once each. */
export function reachedBy(plan: Plan, found = new Map<string, Descriptor>()): Descriptor[] {
  for (const { descriptor, inner } of plan.steps) {
    const key = `${descriptor.id}@${descriptor.version}`;
    if (found.has(key)) continue;
    found.set(key, descriptor);
    if (inner) reachedBy(inner, found);
  }
  return [...found.values()];
}
