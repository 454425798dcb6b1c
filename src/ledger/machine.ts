import { denied, invalid } from "../platform/errors.js";
import { formatAmount } from "../protocol/amount.js";
import { issuerOf, malformed } from "../protocol/transaction.js";
import { accountOf, type Bank, openBank } from "./bank.js";
import { spendBudget, useDelegation } from "./delegation.js";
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

type Input = Omit<Step, "payer" | "move" | "delegation">;

async function applyRule(step: Step, rule: Rule): Promise<void> {
  await takeSequence(step, rule);
  await takeFee(step, rule);
  await rule.apply(step);
}

/** Whatever the rule takes from the issuer counts against the budget, so no rule can forget to count it. */
async function applyDelegated(input: Input, rule: Rule, bank: Bank): Promise<void> {
  const { tx, state, time, genesis } = input;
  const delegation = await useDelegation(state, tx, time);
  if (!rule.delegable) {
    const message = `${delegation.terms.name} is an agent, and an agent cannot send a ${tx.action.type}.`;
    throw denied("not_permitted", message, "Use a wallet for this: leave out --as.");
  }
  if (tx.fee.amount > genesis.fee) throw malformed("an agent pays no more than the chain's fee");
  let taken = 0n;
  const move: Bank = (one) => {
    if (one.from === delegation.issuer) taken += one.amount;
    return bank(one);
  };
  await applyRule({ ...input, payer: delegation.issuer, delegation, move }, rule);
  await spendBudget(state, delegation.id, taken);
}

/** The state machine: applies one transaction, whose signature has been checked, or throws. */
export async function applyTransaction(input: Input): Promise<void> {
  const { tx, genesis, time, idx, state } = input;
  const rule = RULES.get(tx.action.type);
  if (!rule) throw malformed(`"${tx.action.type}" is not a type of transaction`);
  if (!["", tx.sender].includes(tx.fee.payer)) {
    const hint = "Leave the fee's payer empty. An agent names its issuer as the fee's granter.";
    throw denied("not_delegated", "The transaction charges an account that did not sign it.", hint);
  }
  const move = openBank(state, idx);
  if (issuerOf(tx) !== undefined) return applyDelegated(input, rule, move);
  return applyRule({ tx, genesis, time, idx, state, payer: tx.sender, move }, rule);
}
