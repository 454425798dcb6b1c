import type { Context } from "../../platform/context.js";
import { codeOf, messageOf } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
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
}

function describe({ name, path, file }: StoredWallet, defaultName: string | undefined): WalletInfo {
  const { address, publicKey, account, createdAt } = file;
  return { name, address, default: name === defaultName, publicKey, account, createdAt, file: path };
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
        () => describe(readWallet(ctx, name), defaultName),
        (message) => ctx.ui.warn(message),
      ) ?? [],
  );
}

export function showWallet(ctx: Context, name?: string): WalletInfo {
  return describe(
    currentWallet(ctx, name),
    unlessDamaged(() => defaultWalletName(ctx)),
  );
}
