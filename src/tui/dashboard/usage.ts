import type { Context } from "../../platform/context.js";
import { formatTime } from "../../platform/time.js";
import { parseAmount } from "../../protocol/amount.js";
import { listAgents } from "../../sdk/agents/list.js";
import { auditStats } from "../../sdk/audit/stats.js";
import { isLocalNetwork } from "../../sdk/ledger.js";
import { walletNamesByAddress } from "../../sdk/wallet/choose.js";

export interface Tally {
  calls: number;
  failed: number;
  /** Base units of prices paid. Fees are not in it. */
  spent: bigint;
}

export interface Usage {
  total: Tally;
  /** Oldest first. The last is the period that is under way. */
  periods: Tally[];
  /** The most called first. */
  capabilities: [id: string, tally: Tally][];
}

const PERIODS = 60;
const NOTHING: Tally = { calls: 0, failed: 0, spent: 0n };

function add(tally: Tally | undefined, more: { calls: number; failed: number; earned: string }): Tally {
  const { calls, failed, spent } = tally ?? NOTHING;
  return { calls: calls + more.calls, failed: failed + more.failed, spent: spent + parseAmount(more.earned) };
}

/** Every call on the local network is this home's. On a shared one, its wallets and agents are asked after in turn. */
async function ownInitiators(ctx: Context): Promise<(string | undefined)[]> {
  if (isLocalNetwork(ctx)) return [undefined];
  const agents = await listAgents(ctx);
  return [...new Set([...walletNamesByAddress(ctx).keys(), ...agents.map(({ address }) => address)])];
}

/** The calls that this home's wallets and agents made in the last `spanMs`. The ledger does the counting. */
export async function readUsage(ctx: Context, spanMs: number): Promise<Usage> {
  const periodMs = spanMs / PERIODS;
  const start = (Math.floor(ctx.now() / periodMs) - PERIODS + 1) * periodMs;
  const periods = Array.from({ length: PERIODS }, () => NOTHING);
  const capabilities = new Map<string, Tally>();
  let total = NOTHING;
  for (const initiator of await ownInitiators(ctx)) {
    const stats = await auditStats(ctx, { initiator, since: formatTime(start), periodMs });
    total = add(total, stats);
    for (const one of stats.capabilities) capabilities.set(one.capability, add(capabilities.get(one.capability), one));
    for (const one of stats.periods ?? []) {
      // A node's clock may be a little ahead of ours.
      const index = Math.min(PERIODS - 1, (Date.parse(one.start) - start) / periodMs);
      periods[index] = add(periods[index], one);
    }
  }
  return { total, periods, capabilities: [...capabilities].toSorted(([, a], [, b]) => b.calls - a.calls) };
}
