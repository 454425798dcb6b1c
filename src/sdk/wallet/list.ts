import type { Context } from "../../platform/context.js";
import { codeOf, messageOf } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { unlockedUntil } from "../../wallet/session.js";
import { readWallet, type StoredWallet, walletNames } from "../../wallet/store.js";
import { currentWallet, defaultWalletName } from "./choose.js";

export interface WalletInfo {
  name: string;
  address: Address;
  default: boolean;
  /** Base64, compressed. */
  publicKey: string;
  account: number;
  createdAt: string;
  file: string;
  /** Present while `wallet unlock` holds. */
  unlockedUntil: string | undefined;
}

function describe(ctx: Context, { name, path, file }: StoredWallet, defaultName: string | undefined): WalletInfo {
  const { address, publicKey, account, createdAt } = file;
  const until = unlockedUntil(ctx, address);
  const session = { unlockedUntil: until === undefined ? undefined : formatTime(until) };
  return { name, address, default: name === defaultName, publicKey, account, createdAt, file: path, ...session };
}

function unlessDamaged<T>(read: () => T, report?: (message: string) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) !== "wallet_damaged") throw error;
    report?.(messageOf(error));
    return undefined;
  }
}

/** One damaged file is reported, and does not hide the other wallets. */
export function listWallets(ctx: Context): WalletInfo[] {
  const defaultName = unlessDamaged(() => defaultWalletName(ctx));
  return walletNames(ctx).flatMap(
    (name) =>
      unlessDamaged(
        () => describe(ctx, readWallet(ctx, name), defaultName),
        (message) => ctx.ui.warn(message),
      ) ?? [],
  );
}

export function showWallet(ctx: Context, name?: string): WalletInfo {
  return describe(
    ctx,
    currentWallet(ctx, name),
    unlessDamaged(() => defaultWalletName(ctx)),
  );
}
