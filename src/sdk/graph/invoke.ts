import type { Context } from "../../platform/context.js";
import { formatAmount } from "../../protocol/amount.js";
import { permits } from "../../protocol/certificate.js";
import { notValidated, skillFeesOf } from "../../protocol/problem.js";
import { certificateOf } from "../agents/agent.js";
import { invoke, type Invoked, type InvokeRequest } from "../calls/invoke.js";
import { ledgerOf } from "../ledger.js";
import { findSkill } from "./skills.js";

export interface SkillCall extends Omit<InvokeRequest, "capability" | "skill"> {
  /** A plugin's id, name or URI, with an optional `@version`. */
  skill: string;
}

/** `price` is the royalty. `burned` and `observerFee` are paid whether or not the call succeeds. */
export async function invokeSkill(
  ctx: Context,
  { skill: reference, ...request }: SkillCall,
): Promise<Invoked & { skill: string; burned: string; observerFee: string }> {
  const { id, domains, royalty, solved } = await findSkill(ctx, reference);
  const terms = ctx.choices.agent === undefined ? undefined : (await certificateOf(ctx, ctx.choices.agent)).terms;
  const domain = domains.find((one) => terms && permits(terms, "skill_invoke", one)) ?? domains[0];
  if (domain === undefined) throw notValidated(id);
  const result = await invoke(ctx, { ...request, capability: id, skill: { domain, royalty } });
  const { burned, observer } = skillFeesOf((await ledgerOf(ctx)).genesis);
  return { ...result, skill: id, burned: formatAmount(burned), observerFee: formatAmount(solved ? observer : 0n) };
}
