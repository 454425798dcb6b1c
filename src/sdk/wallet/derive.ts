import type { Context } from "../../platform/context.js";
import { signerOfSecret } from "../../wallet/secret.js";
import { requireFreeName } from "../../wallet/store.js";
import { currentWallet, walletNamesByAddress } from "./choose.js";
import { checkAccount, type NewWallet, saveWallet } from "./create.js";
import { openWallet } from "./unlock.js";

export interface DeriveRequest {
  name: string;
  /** The wallet whose recovery phrase is used; the current one unless given. */
  from?: string | undefined;
  /** The first that is not yet a wallet here, unless given. */
  account?: number | undefined;
}

/** A further account of a recovery phrase, as a wallet of its own with the same password. */
export async function deriveWallet(ctx: Context, request: DeriveRequest): Promise<NewWallet & { account: number }> {
  const { name } = request;
  requireFreeName(ctx, name);
  const { secret, password } = await openWallet(ctx, currentWallet(ctx, request.from));
  const taken = walletNamesByAddress(ctx);
  let account = checkAccount(secret, request.account ?? 1);
  while (request.account === undefined && taken.has(signerOfSecret(secret, account).address)) account++;
  return { ...(await saveWallet(ctx, { name, secret, account, password })), account };
}
