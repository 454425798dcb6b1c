import type { Context } from "../../platform/context.js";
import { walletNamesByAddress } from "../../sdk/wallet/choose.js";
import { agentNames, readAgent } from "../../wallet/agents.js";
import type { Call } from "../command.js";

/** The home's wallets and agents, by address. */
export function knownNames(ctx: Context): Map<string, string> {
  const names = walletNamesByAddress(ctx);
  for (const name of agentNames(ctx)) {
    try {
      names.set(readAgent(ctx, name).address, name);
    } catch {
      // A damaged agent simply has no name here. The agents' own commands report it.
    }
  }
  return names;
}

/** For a person, the address of one of their own wallets or agents is shown as its name. A pipe always gets the address. */
export function addressNamer({
  ctx,
  out,
}: Pick<Call, "ctx" | "out">): (address: string | undefined) => string | undefined {
  const names = out.terminal ? knownNames(ctx) : undefined;
  return (address) => names?.get(address ?? "") ?? address;
}
