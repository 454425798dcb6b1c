import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Ledger, NodeStore } from "../ledger/ledger.js";
import { openLocalLedger } from "../ledger/local.js";
import type { Context } from "../platform/context.js";
import { LOCAL, networkName } from "./network/choice.js";

export function localLedgerFolder(ctx: Context): string {
  return join(ctx.paths.data, "networks", LOCAL);
}

/** Whether the chosen network is the one in this home. Anything from another is a stranger's. */
export function isLocalNetwork(ctx: Context): boolean {
  return ctx.choices.node === undefined && networkName(ctx) === LOCAL;
}

/** A file beside the local ledger that says that it has been served to others. */
export const SHARED_FILE = "shared";

export function sharedMarker(ctx: Context): string {
  return join(localLedgerFolder(ctx), SHARED_FILE);
}

/** Whether only this machine has written to the chosen ledger, so that it may name files and private addresses. */
export function isOwnLedger(ctx: Context): boolean {
  return isLocalNetwork(ctx) && !existsSync(sharedMarker(ctx));
}

/** The local network's packages are already in this home, so an upload only marks one as published. */
function homeStore(ctx: Context): NodeStore {
  return {
    upload: async (hash, path) => (await import("./node/share.js")).sharePackage(ctx, hash, path),
    download: async () => undefined,
  };
}

async function openRemote(ctx: Context, node: string | undefined, options: { relay?: boolean }): Promise<Ledger> {
  const [{ openRemoteLedger }, { nodeService }] = await Promise.all([
    import("../remote/ledger.js"),
    import("./network/services.js"),
  ]);
  return openRemoteLedger(ctx, nodeService(ctx, node), options);
}

/** The ledger of the chosen network, opened once. A remote one honours the signal of `ctx`, so ask with each command's. */
export async function ledgerOf(ctx: Context): Promise<Ledger> {
  if (!isLocalNetwork(ctx)) return openRemote(ctx, undefined, {});
  const folder = localLedgerFolder(ctx);
  return ctx.resources.use(
    `ledger:${folder}`,
    async () => ({ ...(await openLocalLedger(ctx, folder)), store: homeStore(ctx) }),
    (ledger) => ledger.close(),
  );
}

/** The ledger at a URL, whatever network is chosen, for a node that passes on the transactions of others. */
export function remoteLedgerAt(ctx: Context, url: string): Promise<Ledger> {
  return openRemote(ctx, url, { relay: true });
}
