import type { Context } from "../../platform/context.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import { type Balance, getBalance } from "./balance.js";

export interface Grant extends Balance {
  txHash: TxHash;
  amount: string;
}

export async function requestFaucet(
  ctx: Context,
  request: { amount?: string | undefined; to?: string | undefined } = {},
): Promise<Grant> {
  const amount = parseAmount(request.amount ?? "1000");
  const address = resolveAddress(ctx, request.to);
  const { txHash } = await (await ledgerOf(ctx)).faucet(address, amount);
  return { txHash, amount: formatAmount(amount), ...(await getBalance(ctx, address)) };
}
