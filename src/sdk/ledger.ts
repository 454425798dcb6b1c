import { join } from "node:path";
import type { Ledger } from "../ledger/ledger.js";
import { openLocalLedger } from "../ledger/local.js";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";

export function localLedgerFolder(ctx: Context): string {
  return join(ctx.paths.data, "networks", "local");
}

/** Whether the chosen network is the one in this home. Anything from another is a stranger's. */
export function isLocalNetwork({ choices }: Context): boolean {
  return choices.node === undefined && (choices.profile ?? "local") === "local";
}

/** The ledger of the chosen network, opened once. */
export async function ledgerOf(ctx: Context): Promise<Ledger> {
  if (!isLocalNetwork(ctx)) {
    const hint = "Leave out --node and --profile, and unset KNIRV_NODE_URL and KNIRV_PROFILE.";
    throw invalid("unsupported_network", "This knirv works with the local network only.", hint);
  }
  const folder = localLedgerFolder(ctx);
  return ctx.resources.use(
    `ledger:${folder}`,
    () => openLocalLedger(ctx, folder),
    (ledger) => ledger.close(),
  );
}
