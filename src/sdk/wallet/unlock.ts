import type { Context } from "../../platform/context.js";
import type { Signer } from "../../protocol/signature.js";
import { openSecret, signerOfSecret } from "../../wallet/secret.js";
import { damagedWallet, type StoredWallet } from "../../wallet/store.js";
import { currentWallet } from "./choose.js";
import { withPassword } from "./password.js";

/** Unlocked keys are the resources under this prefix. Releasing it locks every wallet. */
export const SIGNER_RESOURCES = "signer:";

export function unlockSigner(ctx: Context, { name, path, file }: StoredWallet = currentWallet(ctx)): Promise<Signer> {
  return ctx.resources.use(`${SIGNER_RESOURCES}${file.address}`, async () => {
    const what = `wallet ${name}`;
    const secret = await withPassword(ctx, what, (password) => openSecret(file.vault, password, what));
    const signer = signerOfSecret(secret, file.account);
    if (signer.address !== file.address) throw damagedWallet(path, "its address is not that of the key in its vault");
    return signer;
  });
}
