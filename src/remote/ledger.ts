import type { Ledger } from "../ledger/ledger.js";
import type { Context } from "../platform/context.js";
import { type Identity, identify, type NodeService } from "./identify.js";
import { type LedgerOptions, nodeLedger } from "./node/ledger.js";
import { originalLedger } from "./original/ledger.js";

/** What is known of each node is a resource under this prefix. */
export const IDENTITY_RESOURCES = "ledger:remote:";

const views = new WeakMap<Context, WeakMap<Identity, Map<string, Ledger>>>();

export function identityOf(ctx: Context, service: NodeService): Promise<Identity> {
  return ctx.resources.use(IDENTITY_RESOURCES + [...service.urls, service.key].join(" "), () => identify(ctx, service));
}

/** The ledger at a node. A long-lived front meets the node once, and each command gets a view with its own signal. */
export async function openRemoteLedger(
  ctx: Context,
  service: NodeService,
  options: LedgerOptions = {},
): Promise<Ledger> {
  const identity = await identityOf(ctx, service);
  const byIdentity = views.get(ctx) ?? new WeakMap<Identity, Map<string, Ledger>>();
  const held = byIdentity.get(identity) ?? new Map<string, Ledger>();
  const name = JSON.stringify([service, options]);
  const ledger =
    held.get(name) ??
    (identity.kind === "knirv" ? nodeLedger(ctx, service, identity, options) : originalLedger(ctx, service, identity));
  views.set(ctx, byIdentity.set(identity, held.set(name, ledger)));
  return ledger;
}
