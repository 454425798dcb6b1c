import type { Context } from "../../platform/context.js";
import { tooMuchOutput } from "../../plugins/sandbox.js";
import { formatAmount } from "../../protocol/amount.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { inputSchemaOf } from "../../protocol/procedure.js";
import type { Callable } from "../calls/callable.js";
import { withDefaults } from "../calls/input.js";
import { LONG_TIMEOUT_MS, withinTimeLimit } from "../calls/limits.js";
import { schemasOf } from "../calls/schemas.js";
import { requireAgentMayRun, requireTrust } from "./consent.js";
import { costOf } from "./describe.js";
import { planProcedure } from "./plan.js";
import { priceOf, runSteps, type StepReport } from "./run.js";

export async function procedureCallable(ctx: Context, descriptor: Descriptor): Promise<Callable> {
  const plan = await planProcedure(ctx, descriptor);
  const inputSchema = inputSchemaOf(plan.definition);
  return {
    inputSchema,
    outputSchema: schemasOf(descriptor).outputSchema,
    stepsPrice: plan.most.price,
    async prepare(input) {
      const { maxCost, maxFees } = await costOf(ctx, descriptor, plan);
      ctx.ui.notice(`${descriptor.id} costs at most ${maxCost} NRN, of which ${maxFees} NRN is fees.`);
      await requireAgentMayRun(ctx, plan);
      await requireTrust(ctx, descriptor, plan);
      const reports: StepReport[] = [];
      return {
        interaction: "PROCEDURE_RUN",
        timeoutMs: LONG_TIMEOUT_MS,
        async run(terms) {
          const params = withDefaults(input, inputSchema);
          const output = await withinTimeLimit(terms, (signal) =>
            runSteps(ctx, { plan, params, terms: { ...terms, signal }, reports }),
          );
          if (Buffer.byteLength(JSON.stringify(output)) > terms.limits.outputBytes) throw tooMuchOutput(terms.limits);
          return output;
        },
        report: () => ({ steps: reports, totalPrice: formatAmount(descriptor.gasFeeNRN + priceOf(reports)), maxCost }),
      };
    },
  };
}
