import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { TRANSFER } from "../../protocol/transfer.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { resolveAddress } from "../wallet/choose.js";

export interface Transfer {
  txHash: TxHash;
  from: Address;
  to: Address;
  amount: string;
  fee: string;
  height: number;
}

/** `to` is an address or a wallet's name, and `amount` is NRN. `fee` is base units, and the chain's own unless given. */
export async function transfer(ctx: Context, request: { to: string; amount: string; fee?: bigint }): Promise<Transfer> {
  const value = parseAmount(request.amount);
  const to = resolveAddress(ctx, request.to);
  const ledger = await ledgerOf(ctx);
  const sender = await senderOf(ctx);
  const { txHash, height } = await send(ledger, sender, { type: TRANSFER, to, value, fee: request.fee });
  return {
    txHash,
    from: sender.issuer ?? sender.signer.address,
    to,
    amount: formatAmount(value),
    fee: formatAmount(request.fee ?? ledger.genesis.fee),
    height,
  };
}
