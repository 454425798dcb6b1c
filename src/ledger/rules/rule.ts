import type { Address } from "../../protocol/address.js";
import type { Genesis } from "../../protocol/genesis.js";
import { malformed, type Verified } from "../../protocol/transaction.js";
import type { Bank } from "../bank.js";
import type { Delegation } from "../delegation.js";
import type { State } from "../store/draft.js";

/** All that a rule may know. It reads no clock and no randomness, so a replay gives the same state. */
export interface Step {
  tx: Verified;
  /** The account that bears the transaction's costs. */
  payer: Address;
  /** Present when an agent signed. `payer` is then its issuer. */
  delegation?: Delegation;
  genesis: Genesis;
  /** The block's time, in Unix milliseconds. */
  time: number;
  /** The transaction's index in the log. */
  idx: number;
  state: State;
  move: Bank;
}

/** What one type of transaction does. To refuse it, `apply` throws, and all that it changed is dropped. */
export interface Rule {
  /** It needs no fee. */
  free?: true;
  /** It has sequence 0 and uses none up, because its own rule lets it succeed only once. */
  unsequenced?: true;
  /** An agent may send it. `apply` must then check `delegation`'s terms; the budget, rate and expiry are checked for it. */
  delegable?: true;
  apply(step: Step): Promise<void>;
}

/** For a type that moves no money of its own: a signed value would mislead whoever reads it. */
export function requireNoValue({ action }: Verified): void {
  if (action.amount !== 0n) throw malformed(`a ${action.type} carries no value`);
}
