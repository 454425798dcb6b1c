import { denied, invalid } from "../../platform/errors.js";
import { type Address, parseAddress } from "../../protocol/address.js";
import { formatAmount, NRN } from "../../protocol/amount.js";
import type { Verified } from "../../protocol/transaction.js";
import type { Rule } from "./rule.js";

const MOST_PER_GRANT = 1_000_000n * NRN;

function payee({ action }: Verified): Address {
  if (action.amount === 0n) throw invalid("bad_amount", "The amount is zero.", "Give at least 0.000001 NRN.");
  return parseAddress(action.recipient);
}

export const transfer: Rule = {
  apply: ({ tx, payer, move }) => move({ from: payer, to: payee(tx), amount: tx.action.amount, reason: "transfer" }),
};

export const faucet: Rule = {
  free: true,
  async apply({ tx, genesis, move }) {
    if (tx.sender !== genesis.operator) {
      throw denied("not_operator", "Only the operator can sign for the faucet.", "Ask the node: knirv nrn faucet");
    }
    if (tx.action.amount > MOST_PER_GRANT) {
      throw invalid(
        "bad_amount",
        `The faucet gives at most ${formatAmount(MOST_PER_GRANT)} NRN at a time.`,
        "Ask for less.",
      );
    }
    await move({ from: "mint", to: payee(tx), amount: tx.action.amount, reason: "faucet" });
  },
};
