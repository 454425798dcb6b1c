import { accountQuery, historyQuery, type Movement } from "../../ledger/queries/accounts.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";

export interface Balance {
  address: Address;
  balance: string;
}

export async function getBalance(ctx: Context, who?: string): Promise<Balance> {
  const address = resolveAddress(ctx, who);
  const { balance } = await (await ledgerOf(ctx)).read(accountQuery, { address });
  return { address, balance: formatAmount(balance) };
}

export interface HistoryItem {
  txHash: TxHash;
  time: string;
  /** Why the balance changed, such as `transfer`, `fee`, `price`, `earning` or `refund`. */
  type: string;
  /** Negative for money spent. */
  amount: string;
  /** The balance after it. */
  balance: string;
  counterparty: Address | undefined;
}

/** Newest first. The amounts of a whole history add up to the balance. */
export async function getHistory(
  ctx: Context,
  options: { who?: string | undefined; limit?: number | undefined } = {},
): Promise<HistoryItem[]> {
  const address = resolveAddress(ctx, options.who);
  const ledger = await ledgerOf(ctx);
  const movements = pages<Movement>(options.limit ?? 50, (limit, last) =>
    ledger.read(historyQuery, { address, limit, before: last && { idx: last.idx, step: last.step } }),
  );
  return (await collect(movements)).map(({ txHash, time, reason, delta, balance, counterparty }) => ({
    txHash,
    time: formatTime(time),
    type: reason,
    amount: formatAmount(delta),
    balance: formatAmount(balance),
    counterparty,
  }));
}
