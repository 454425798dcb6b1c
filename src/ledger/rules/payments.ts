import { denied, invalid } from "../../platform/errors.js";
import { type Address, parseAddress } from "../../protocol/address.js";
import { formatAmount, NRN } from "../../protocol/amount.js";
import { notPermitted, transferLimit } from "../../protocol/certificate.js";
import type { Verified } from "../../protocol/transaction.js";
import type { Delegation } from "../delegation.js";
import { certificates } from "../store/delegation-tables.js";
import type { State } from "../store/draft.js";
import type { Rule } from "./rule.js";

const MOST_PER_GRANT = 1_000_000n * NRN;

function payee({ action }: Verified): Address {
  if (action.amount === 0n) throw invalid("bad_amount", "The amount is zero.", "Give at least 0.000001 NRN.");
  return parseAddress(action.recipient);
}

async function countTransfer(state: State, { id, terms, transferred }: Delegation, amount: bigint): Promise<void> {
  const limit = transferLimit(terms);
  if (limit === undefined) throw notPermitted(terms, "transfer NRN", "--permission nrn_transfer:limit:<NRN>");
  if (transferred + amount > limit) {
    const message = `${terms.name} may transfer ${formatAmount(limit)} NRN in all, and has ${formatAmount(limit - transferred)} NRN of that left.`;
    throw denied("over_transfer_limit", message, "Send less, or ask the agent's issuer for a higher limit.");
  }
  const row = await state.get(certificates, { id });
  if (row) state.put(certificates, { ...row, transferred: transferred + amount });
}

export const transfer: Rule = {
  delegable: true,
  async apply({ tx, payer, move, state, delegation }) {
    if (delegation) await countTransfer(state, delegation, tx.action.amount);
    await move({ from: payer, to: payee(tx), amount: tx.action.amount, reason: "transfer" });
  },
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
