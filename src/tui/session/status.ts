import { headQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { codeOf, type KnirvError, toKnirvError } from "../../platform/errors.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { networkName } from "../../sdk/network/choice.js";
import { getBalance } from "../../sdk/nrn/balance.js";
import { showWallet } from "../../sdk/wallet/list.js";
import type { WalletLock } from "./wallet-lock.js";

export interface Status {
  network: string;
  /** Absent until the ledger has answered, and while it does not. */
  height?: number | undefined;
  /** Why it does not. */
  problem?: KnirvError | undefined;
  /** Who signs, and whether they can without a password. */
  signer: { name: string; state: string } | undefined;
  balance?: string | undefined;
}

function signerOf(ctx: Context, lock: WalletLock): Status["signer"] {
  if (ctx.choices.agent !== undefined) return { name: ctx.choices.agent, state: "agent" };
  try {
    const { name, address, unlockedUntil } = showWallet(ctx);
    return { name, state: lock.isUnlocked(address) || unlockedUntil ? "unlocked" : "locked" };
  } catch (error) {
    return codeOf(error) === "no_wallet" ? undefined : { name: "wallet", state: "unusable" };
  }
}

function networkOf(ctx: Context): string {
  try {
    // A URL may carry a password.
    return networkName(ctx).replace(/\/\/[^/]*@/, "//");
  } catch {
    return "settings";
  }
}

/** The part that needs no ledger, and so is known at once. */
export function localStatus(ctx: Context, lock: WalletLock): Status {
  return { network: networkOf(ctx), signer: signerOf(ctx, lock) };
}

export async function ledgerStatus(ctx: Context): Promise<Pick<Status, "height" | "problem" | "balance">> {
  try {
    const { height } = await (await ledgerOf(ctx)).read(headQuery, {});
    const account = await getBalance(ctx).catch(() => undefined);
    return { height, balance: account?.balance, problem: undefined };
  } catch (error) {
    return { height: undefined, balance: undefined, problem: toKnirvError(error) };
  }
}

export interface StatusWatch {
  current(): Status;
  refresh(): void;
  stop(): void;
}

const POLL_MS = 1000;

/** Keeps the status fresh. A slow node is asked one question at a time. */
export function watchStatus(ctx: Context, lock: WalletLock, onChange: () => void): StatusWatch {
  let status = localStatus(ctx, lock);
  let asking = false;

  function update(next: Status): void {
    const changed = JSON.stringify(next) !== JSON.stringify(status);
    status = next;
    if (changed) onChange();
  }

  function refresh(): void {
    const local = localStatus(ctx, lock);
    const same = local.network === status.network && local.signer?.name === status.signer?.name;
    update(same ? { ...status, ...local } : local);
    if (asking) return;
    asking = true;
    void ledgerStatus(ctx).then((answer) => {
      asking = false;
      if (local.network === status.network) update({ ...status, ...answer });
    });
  }

  const timer = setInterval(refresh, POLL_MS);
  refresh();
  return { current: () => status, refresh, stop: () => clearInterval(timer) };
}
