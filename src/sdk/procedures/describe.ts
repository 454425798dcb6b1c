import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { formatAmount } from "../../protocol/amount.js";
import { type Descriptor, kindOf } from "../../protocol/descriptor.js";
import type { Target } from "../../protocol/procedure.js";
import { findCapability } from "../capabilities/find.js";
import { type CapabilityInfo, describeCapability } from "../capabilities/list.js";
import { ledgerOf } from "../ledger.js";
import { type Plan, planProcedure } from "./plan.js";

/** NRN, over the dearest way through the branches. */
export interface Cost {
  /** The procedure's own price and its steps'. This is what `--max-price` is compared with. */
  maxPrice: string;
  maxFees: string;
  maxCost: string;
}

export interface ProcedureInfo extends CapabilityInfo, Cost {
  steps: {
    name: string;
    capability: string;
    version: string;
    price: string;
    parameters: Json | undefined;
    condition: string | undefined;
    /** A step's name, `end` or `fail`. */
    onSuccess: string;
    onFailure: string;
  }[];
}

export async function costOf(ctx: Context, { gasFeeNRN }: Descriptor, { most }: Plan): Promise<Cost> {
  const [price, fees] = [gasFeeNRN + most.price, (await ledgerOf(ctx)).genesis.fee * BigInt(1 + most.calls)];
  return { maxPrice: formatAmount(price), maxFees: formatAmount(fees), maxCost: formatAmount(price + fees) };
}

export async function findProcedure(ctx: Context, reference: string): Promise<Descriptor> {
  const { descriptor } = await findCapability(ctx, reference);
  if (kindOf(descriptor) === "PROCEDURE") return descriptor;
  throw invalid("not_a_procedure", `${descriptor.id} is not a procedure.`, `See it: knirv mcp info ${descriptor.id}`);
}

export async function describeProcedure(ctx: Context, reference: string): Promise<ProcedureInfo> {
  const procedure = await findProcedure(ctx, reference);
  const plan = await planProcedure(ctx, procedure);
  const nameOf = (target: Target): string => (typeof target === "number" ? (plan.steps[target]?.name ?? "") : target);
  const steps = plan.steps.map(({ name, descriptor: { id, version, gasFeeNRN }, parameters, condition, next }) => {
    const branches = { onSuccess: nameOf(next.success), onFailure: nameOf(next.failure) };
    return { name, capability: id, version, price: formatAmount(gasFeeNRN), parameters, condition, ...branches };
  });
  const info = await describeCapability(ctx, `${procedure.id}@${procedure.version}`);
  return { ...info, ...(await costOf(ctx, procedure, plan)), steps };
}
