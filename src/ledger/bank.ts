import { denied } from "../platform/errors.js";
import type { Address } from "../protocol/address.js";
import { formatAmount, MAX_SUPPLY } from "../protocol/amount.js";
import type { State } from "./store/draft.js";
import type { RowOf } from "./store/table.js";
import { accounts, movements, supply } from "./store/tables.js";

/** Where money can be: an account, or one of the chain's three totals. */
export type Purse = Address | "mint" | "escrow" | "burn";

export interface Move {
  from: Purse;
  to: Purse;
  amount: bigint;
  /** One word for the accounts' histories, such as `fee` or `refund`. */
  reason: string;
  /** Who a history names as the other side, when the money passes through escrow. */
  counterparty?: Address;
}

/** The only way that money moves. Each move takes from one purse what it gives another, so money is conserved. */
export type Bank = (move: Move) => Promise<void>;

export async function accountOf(state: State, address: Address): Promise<RowOf<typeof accounts>> {
  return (await state.get(accounts, { address })) ?? { address, balance: 0n, sequence: 0 };
}

function isAccount(purse: Purse): purse is Address {
  return purse.startsWith("knirv1");
}

async function adjustTotal(state: State, purse: "mint" | "escrow" | "burn", delta: bigint): Promise<void> {
  const totals = { id: 0, minted: 0n, escrow: 0n, burned: 0n, ...(await state.get(supply, { id: 0 })) };
  if (purse === "mint") totals.minted -= delta;
  else totals[purse === "burn" ? "burned" : "escrow"] += delta;
  if (totals.escrow < 0n || totals.burned < 0n) throw new RangeError(`The ${purse} total would be negative`);
  if (totals.minted > MAX_SUPPLY) {
    throw denied("supply_exhausted", `No more than ${formatAmount(MAX_SUPPLY)} NRN can exist.`, "Ask for less.");
  }
  state.put(supply, totals);
}

/** The bank for the transaction at log index `idx`. */
export function openBank(state: State, idx: number): Bank {
  let step = 0;

  async function adjust(purse: Purse, delta: bigint, other: Purse, { reason, counterparty }: Move): Promise<void> {
    if (!isAccount(purse)) return adjustTotal(state, purse, delta);
    const account = await accountOf(state, purse);
    const balance = account.balance + delta;
    if (balance < 0n) {
      const message = `${purse} is ${formatAmount(-balance)} NRN short of the ${formatAmount(-delta)} NRN ${reason}.`;
      const hint =
        "Remember the fee. Check with `knirv nrn balance`, and top up with `knirv nrn faucet` or a transfer.";
      throw denied("insufficient_funds", message, hint);
    }
    state.put(accounts, { address: purse, balance, sequence: account.sequence });
    counterparty = isAccount(other) ? other : counterparty;
    state.append(movements, { address: purse, idx, step: step++, reason, delta, balance, counterparty });
  }

  return async (move) => {
    if (move.amount < 0n) throw new RangeError("A negative amount cannot move");
    if (move.amount === 0n) return;
    await adjust(move.from, -move.amount, move.to, move);
    await adjust(move.to, move.amount, move.from, move);
  };
}
