import type { Sender } from "../ledger/send.js";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";
import { currentWallet } from "./wallet/choose.js";
import { unlockSigner } from "./wallet/unlock.js";

/** Who signs this command's transactions. It may ask for a password, so call it after the checks that need none. */
export async function senderOf(ctx: Context): Promise<Sender> {
  if (ctx.choices.agent !== undefined) {
    throw invalid("unsupported_agent", "This knirv cannot act as an agent.", "Leave out --as.");
  }
  return { signer: await unlockSigner(ctx, currentWallet(ctx)), now: ctx.now, random: ctx.random };
}
