import type { Ledger } from "../../ledger/ledger.js";
import type { Context } from "../../platform/context.js";
import { failed } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { DEFAULT_FEE, GENESIS_FORMAT } from "../../protocol/genesis.js";
import { decodeTransaction } from "../../protocol/transaction.js";
import type { Service } from "../http/service.js";
import { readOriginal, unsupported } from "./queries.js";
import { faucetOfOriginal, submitOriginal } from "./submit.js";

/** As much of a `Ledger` as the original's routes allow. It has no key and names no operator, so those are empty. */
export function originalLedger(
  ctx: Context,
  service: Service,
  { chainId, prefix }: { chainId: string; prefix: string },
): Ledger {
  const node = { ctx, service, prefix };
  const location = service.urls.join(", ");
  ctx.ui.warn(`${location} is a node of the original KNIRV. It gives no proofs, so its answers are taken on trust.`);
  return {
    genesis: { format: GENESIS_FORMAT, chainId, verifierKey: "", operator: "" as Address, fee: DEFAULT_FEE },
    location,
    read: (query, params) => readOriginal(node, query, params),
    submit: async (raw) => submitOriginal(node, chainId, decodeTransaction(raw)),
    faucet: (address, amount) => faucetOfOriginal(node, address, amount),
    follow() {
      const hint = "Watch its gateway's messages instead: knirv events --service knirvroot";
      throw failed("unsupported", `${location} is a node of the original KNIRV, and has no events.`, hint);
    },
    verify: () => Promise.reject(unsupported(node, "gives no log to verify")),
    close: () => Promise.resolve(),
  };
}
