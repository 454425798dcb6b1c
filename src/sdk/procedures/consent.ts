import { existsSync } from "node:fs";
import { join } from "node:path";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { isObject } from "../../platform/json.js";
import { writeAtomically } from "../../platform/write-file.js";
import { notPermitted, permitsCapability } from "../../protocol/certificate.js";
import { type Descriptor, kindOf } from "../../protocol/descriptor.js";
import { hashJson } from "../../protocol/hash.js";
import { httpToolOf, secretsOf } from "../../protocol/http-tool.js";
import { ledgerOf } from "../ledger.js";
import { walletNamesByAddress } from "../wallet/choose.js";
import { type Plan, reachedBy } from "./plan.js";

/** Whether a call can reach what is the caller's own: memory, secrets, granted files, or an MCP server. */
function reachesCaller(descriptor: Descriptor): boolean {
  const { capabilityType, resourceType, contentHash, customMetadata } = descriptor;
  if (capabilityType === "PROMPT" || kindOf(descriptor) === "PROCEDURE") return false;
  if (resourceType === "PLUGIN" || (capabilityType === "TOOL" && contentHash !== undefined)) {
    const permissions = customMetadata?.permissions;
    // A bundle runs as a process, and may have been given more than it asks for.
    if (customMetadata?.runtime === undefined || customMetadata.runtime === "process") return true;
    return !isObject(permissions) || Object.values(permissions).flat().length > 0;
  }
  const http = capabilityType === "TOOL" ? httpToolOf(descriptor) : undefined;
  return http ? secretsOf(http).length > 0 : capabilityType !== "RESOURCE";
}

/**
 * A stranger's procedure could read through one of the caller's tools and send the result out through another.
 * So one that reaches anything of the caller's is asked about, once for each version.
 */
export async function requireTrust(ctx: Context, descriptor: Descriptor, plan: Plan): Promise<void> {
  const reached = reachedBy(plan);
  const sensitive = reached.filter(reachesCaller).map(({ id }) => id);
  if (sensitive.length === 0 || walletNamesByAddress(ctx).has(descriptor.owner)) return;
  const { chainId } = (await ledgerOf(ctx)).genesis;
  const versions = [descriptor, ...reached].map(({ id, version, owner }) => [id, version, owner]);
  const path = join(ctx.paths.data, "procedures", hashJson([chainId, versions]).replace(":", "-"));
  if (existsSync(path)) return;
  const name = `${descriptor.id}@${descriptor.version}`;
  await requireConsent(
    ctx,
    `let ${name}, by ${descriptor.owner}, use ${sensitive.join(", ")} as you and pass on the results`,
  );
  writeAtomically(path, `${name}\n`, { replace: true });
}

/** The ledger would refuse such a step too, but only after the earlier ones were paid for. */
export async function requireAgentMayRun(ctx: Context, plan: Plan): Promise<void> {
  if (ctx.choices.agent === undefined) return;
  const { terms } = await (await import("../agents/agent.js")).certificateOf(ctx, ctx.choices.agent);
  const barred = reachedBy(plan).find(({ id }) => !permitsCapability(terms, id));
  if (barred) throw notPermitted(terms, `call ${barred.id}, which is a step of this procedure`, `--allow ${barred.id}`);
}
