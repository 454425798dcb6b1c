import { denied } from "../platform/errors.js";
import { formatTime } from "../platform/time.js";
import type { Address } from "../protocol/address.js";
import { formatAmount } from "../protocol/amount.js";
import type { TxHash } from "../protocol/hash.js";
import type { Verified } from "../protocol/transaction.js";
import { callTimes, certificates, delegations } from "./store/delegation-tables.js";
import type { State } from "./store/draft.js";
import type { RowOf } from "./store/table.js";

/** A certificate in force, as it stood before this transaction. */
export type Delegation = Readonly<RowOf<typeof certificates>>;

const ASK_AGAIN = "Stop, and ask the agent's issuer for a new certificate: knirv udc issue";

async function takeTurn(state: State, { id, terms: { name, rate }, calls }: Delegation, time: number): Promise<void> {
  if (!rate) return;
  const key = { certificate: id, slot: calls % rate.calls };
  const oldest = await state.get(callTimes, key);
  const retryAfter = oldest ? Math.ceil((oldest.time - time) / 1000) + rate.seconds : 0;
  if (retryAfter > 0) {
    const message = `${name} may make ${rate.calls} calls in ${rate.seconds} s, and has made them.`;
    throw denied("rate_exceeded", message, `Try again in ${retryAfter} s.`, { details: { retryAfter } });
  }
  state.put(callTimes, { ...key, time });
}

/** The certificate under which `tx` charges its fee's granter, counted as used once. */
export async function useDelegation(state: State, tx: Verified, time: number): Promise<Delegation> {
  const link = await state.get(delegations, { issuer: tx.fee.granter as Address, agent: tx.sender });
  const row = link && (await state.get(certificates, { id: link.certificate }));
  if (!row) throw denied("not_delegated", `${tx.sender} has no certificate from the account it charges.`, ASK_AGAIN);
  const { name, expiresAt } = row.terms;
  if (row.revoked !== undefined) {
    const message = `The certificate of ${name} was revoked at ${formatTime(row.revoked)}.`;
    throw denied("certificate_revoked", message, ASK_AGAIN);
  }
  if (time >= expiresAt * 1000) {
    const message = `The certificate of ${name} expired at ${formatTime(expiresAt * 1000)}.`;
    throw denied("certificate_expired", message, ASK_AGAIN);
  }
  await takeTurn(state, row, time);
  state.put(certificates, { ...row, calls: row.calls + 1 });
  return row;
}

/** Counts `amount` against a certificate's budget. A refund is a negative amount. */
export async function spendBudget(state: State, id: TxHash, amount: bigint): Promise<void> {
  const row = await state.get(certificates, { id });
  if (!row || amount === 0n) return;
  const { name, budget } = row.terms;
  if (row.spent + amount > budget) {
    const [needed, remaining, whole] = [amount, budget - row.spent, budget].map(formatAmount);
    const message = `This takes ${needed} NRN with its fee, and ${name} has ${remaining} NRN left of its budget of ${whole} NRN.`;
    const hint = "Choose something cheaper, or ask the agent's issuer for a new certificate.";
    throw denied("budget_exceeded", message, hint, { details: { remaining } });
  }
  state.put(certificates, { ...row, spent: row.spent + amount });
}
