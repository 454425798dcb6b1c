import type { Sender } from "../ledger/send.js";
import type { Context } from "../platform/context.js";
import type { Address } from "../protocol/address.js";

/** Who signs this command's transactions. It may ask for a password, so call it after the checks that need none. */
export async function senderOf(ctx: Context): Promise<Sender> {
  const { now, random, choices } = ctx;
  if (choices.agent !== undefined) {
    const { loadAgent } = await import("./agents/agent.js");
    return { ...(await loadAgent(ctx, choices.agent)), now, random };
  }
  const { unlockSigner } = await import("./wallet/unlock.js");
  return { signer: await unlockSigner(ctx), now, random };
}

/** Whose NRN this command spends: the wallet's, or its agent's issuer's. It needs no password. */
export async function payerOf(ctx: Context): Promise<Address> {
  if (ctx.choices.agent === undefined) return (await import("./wallet/choose.js")).resolveAddress(ctx);
  return (await (await import("./agents/agent.js")).loadAgent(ctx, ctx.choices.agent)).issuer;
}
