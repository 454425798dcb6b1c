import type { Context } from "../../platform/context.js";
import { createSigner, type Signer } from "../../protocol/signature.js";
import { openSecret, type Secret, signerOfSecret } from "../../wallet/secret.js";
import { sessionKey, sweepSessions } from "../../wallet/session.js";
import { damagedWallet, type StoredWallet } from "../../wallet/store.js";
import { currentWallet } from "./choose.js";
import { withPassword } from "./password.js";

/** Unlocked keys are the resources under this prefix. Releasing it locks every wallet. */
export const SIGNER_RESOURCES = "signer:";

/** Always takes the password: being unlocked lets a wallet sign, and never give up its secret. */
export function openWallet(
  ctx: Context,
  { name, path, file }: StoredWallet,
): Promise<{ secret: Secret; signer: Signer; password: string }> {
  const what = `wallet ${name}`;
  return withPassword(ctx, what, async (password) => {
    const secret = await openSecret(file.vault, password, what);
    const signer = signerOfSecret(secret, file.account);
    if (signer.address !== file.address) throw damagedWallet(path, "its address is not that of the key in its vault");
    return { secret, signer, password };
  });
}

/** By the password given, or else the keychain, or else a prompt. A key from the keychain is not kept, so it expires on time. */
export async function unlockSigner(ctx: Context, wallet: StoredWallet = currentWallet(ctx)): Promise<Signer> {
  const { address } = wallet.file;
  await sweepSessions(ctx);
  const key = (await ctx.givenPassword()) === undefined ? await sessionKey(ctx, address) : undefined;
  if (key) return createSigner(key);
  return ctx.resources.use(`${SIGNER_RESOURCES}${address}`, async () => (await openWallet(ctx, wallet)).signer);
}
