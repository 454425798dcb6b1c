import type { Context } from "../../platform/context.js";
import { KnirvError, notFound, toKnirvError } from "../../platform/errors.js";
import { getSetting, setSetting } from "../../platform/settings.js";
import { type Address, looksLikeAddress, parseAddress } from "../../protocol/address.js";
import { hasAgent, readAgent } from "../../wallet/agents.js";
import { readWallet, type StoredWallet, walletNames } from "../../wallet/store.js";

/** The setting, or else the oldest wallet. A damaged file is an error here: skipping it could spend from the wrong one. */
export function defaultWalletName(ctx: Context): string | undefined {
  const chosen = getSetting(ctx, "wallet");
  if (chosen !== undefined) return chosen;
  const wallets = walletNames(ctx).map((name) => {
    try {
      return readWallet(ctx, name);
    } catch (cause) {
      const { kind, code, message, hint } = toKnirvError(cause);
      throw new KnirvError(kind, code, message, `${hint} To go on with another wallet: knirv wallet use <name>`);
    }
  });
  return wallets.toSorted((first, second) => Date.parse(first.file.createdAt) - Date.parse(second.file.createdAt))[0]
    ?.name;
}

/** The wallet that has this name or address. Without one: the wallet that `--wallet` names, or the default. */
export function currentWallet(
  ctx: Context,
  name: string | undefined = ctx.choices.wallet ?? defaultWalletName(ctx),
): StoredWallet {
  if (name === undefined)
    throw notFound("no_wallet", "There is no wallet yet.", "Create one with: knirv wallet create <name>");
  const owner = looksLikeAddress(name) ? walletNamesByAddress(ctx).get(parseAddress(name)) : undefined;
  return readWallet(ctx, owner ?? name);
}

/** An address, or the name of a wallet or an agent. Without either, the address of whoever would sign. */
export function resolveAddress(ctx: Context, who?: string): Address {
  if (who !== undefined && looksLikeAddress(who)) return parseAddress(who);
  const agent = who === undefined ? ctx.choices.agent : hasAgent(ctx, who) ? who : undefined;
  return agent === undefined ? currentWallet(ctx, who).file.address : readAgent(ctx, agent).address;
}

/** Every wallet but the damaged ones. */
export function readableWallets(ctx: Context): StoredWallet[] {
  return walletNames(ctx).flatMap((name) => {
    try {
      return [readWallet(ctx, name)];
    } catch {
      ctx.ui.debug(`Wallet ${name} cannot be read.`);
      return [];
    }
  });
}

/** For showing a name beside an address. A damaged wallet simply has none. */
export function walletNamesByAddress(ctx: Context): Map<string, string> {
  return new Map(
    readableWallets(ctx)
      .toReversed()
      .map(({ name, file }) => [file.address, name]),
  );
}

export async function useWallet(ctx: Context, wanted: string): Promise<{ name: string; address: Address }> {
  const { name, file } = currentWallet(ctx, wanted);
  await setSetting(ctx, "wallet", name);
  return { name, address: file.address };
}
