import { denied, invalid } from "../platform/errors.js";
import { formatAmount } from "../protocol/amount.js";
import { malformed } from "../protocol/transaction.js";
import { accountOf, openBank } from "./bank.js";
import { RULES } from "./rules/index.js";
import type { Rule, Step } from "./rules/rule.js";
import { accounts } from "./store/tables.js";

/** Each of these means the base unit. */
const DENOMS = ["unrn", "nrn", "NRN"];

async function takeSequence({ tx, state }: Step, rule: Rule): Promise<void> {
  if (rule.unsequenced) {
    if (tx.sequence !== 0n) throw malformed(`a ${tx.action.type} has sequence 0`);
    return;
  }
  const account = await accountOf(state, tx.sender);
  if (tx.sequence !== BigInt(account.sequence)) {
    const message = `The transaction has sequence ${tx.sequence}, but its sender's next is ${account.sequence}.`;
    throw invalid("wrong_sequence", message, "Sign it again with that sequence.", {
      details: { expected: account.sequence },
    });
  }
  state.put(accounts, { ...account, sequence: account.sequence + 1 });
}

async function takeFee({ tx: { fee }, payer, genesis, move }: Step, rule: Rule): Promise<void> {
  if (fee.amount > 0n && !DENOMS.includes(fee.denom)) throw malformed(`its fee is not in ${DENOMS.join(", ")}`);
  if (!rule.free && fee.amount < genesis.fee) {
    const message = `The fee is ${formatAmount(fee.amount)} NRN, and this chain needs ${formatAmount(genesis.fee)} NRN.`;
    throw denied("fee_too_low", message, "Sign it again with that fee.");
  }
  await move({ from: payer, to: genesis.operator, amount: fee.amount, reason: "fee" });
}

/** The state machine: applies one transaction, whose signature has been checked, or throws. */
export async function applyTransaction(input: Omit<Step, "payer" | "move">): Promise<void> {
  const { tx } = input;
  const rule = RULES.get(tx.action.type);
  if (!rule) throw malformed(`"${tx.action.type}" is not a type of transaction`);
  if (![tx.fee.payer, tx.fee.granter].every((account) => account === "" || account === tx.sender)) {
    throw denied(
      "not_delegated",
      "The transaction charges an account that did not sign it.",
      "Leave the fee's payer and granter empty.",
    );
  }
  const step: Step = { ...input, payer: tx.sender, move: openBank(input.state, input.idx) };
  await takeSequence(step, rule);
  await takeFee(step, rule);
  await rule.apply(step);
}
