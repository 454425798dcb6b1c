import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { toHex } from "../../protocol/bytes.js";
import { createSigner } from "../../protocol/signature.js";
import { AGENT_FORMAT, type AgentFile, agentNames } from "../../wallet/agents.js";
import { checkName, sameName } from "../../wallet/names.js";
import { walletNames } from "../../wallet/store.js";

/** A name stands for an address, so an agent shares it with no wallet and no other agent. */
export function checkAgentName(ctx: Context, name: string): void {
  checkName("agent", name);
  const wallet = sameName(name, walletNames(ctx));
  const agent = sameName(name, agentNames(ctx));
  if (wallet === undefined && (agent ?? name) === name) return;
  const message = `There is already ${wallet === undefined ? `an agent called ${agent}` : `a wallet called ${wallet}`}.`;
  throw invalid("name_taken", message, "Choose another name for the agent.");
}

export function newAgentKey(ctx: Context): AgentFile {
  const key = ctx.random(32);
  return { format: AGENT_FORMAT, address: createSigner(key).address, privateKey: toHex(key), issuers: {} };
}
