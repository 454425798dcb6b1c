import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { failed } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import { getSetting, setSetting } from "../../platform/settings.js";
import type { Address } from "../../protocol/address.js";
import { sealSecret } from "../../wallet/secret.js";
import { addWallet, deleteWallet, readWallet, replaceWallet, requireFreeName } from "../../wallet/store.js";
import { currentWallet } from "./choose.js";
import { requirePassword, typeNewPassword } from "./password.js";
import { lockWallets } from "./session.js";
import { openWallet } from "./unlock.js";

interface Changed {
  name: string;
  address: Address;
}

/** Renaming, removing and resealing take turns, so that none brings back or overwrites what another did. */
const LOCK = "wallets";

export async function changePassword(
  ctx: Context,
  request: { name?: string | undefined; newPassword?: string | undefined },
): Promise<Changed> {
  const wallet = currentWallet(ctx, request.name);
  const { name, file } = wallet;
  const what = `wallet ${name}`;
  const { secret } = await openWallet(ctx, wallet);
  const password =
    request.newPassword ?? (await typeNewPassword(ctx, what, "Give it with --new-password-file <file>."));
  const vault = await sealSecret(ctx, secret, requirePassword(password, what));
  await withLock(ctx, LOCK, () => {
    if (readWallet(ctx, name).file.vault === file.vault) return replaceWallet(ctx, name, { ...file, vault });
    throw failed("wallet_changed", `Another command changed ${what} meanwhile, so this one did not.`, "Run it again.");
  });
  await lockWallets(ctx, name);
  return { name, address: file.address };
}

/** The new file is in place before the old one goes, so a crash leaves the wallet under one name or both. */
export function renameWallet(ctx: Context, from: string, name: string): Promise<Changed> {
  return withLock(ctx, LOCK, async () => {
    const old = currentWallet(ctx, from);
    requireFreeName(ctx, name);
    const isChosen = getSetting(ctx, "wallet") === old.name;
    addWallet(ctx, name, old.file);
    if (isChosen) await setSetting(ctx, "wallet", name);
    deleteWallet(ctx, old.name);
    return { name, address: old.file.address };
  });
}

export async function removeWallet(ctx: Context, wanted: string): Promise<Changed> {
  const { name, file } = currentWallet(ctx, wanted);
  await requireConsent(ctx, `delete wallet ${name}, whose NRN and capabilities are lost without a backup`);
  await withLock(ctx, LOCK, async () => {
    await lockWallets(ctx, name);
    if (getSetting(ctx, "wallet") === name) await setSetting(ctx, "wallet", undefined);
    deleteWallet(ctx, name);
  });
  return { name, address: file.address };
}
