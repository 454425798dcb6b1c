import { type UsageGroup, usageQuery } from "../../ledger/queries/usage.js";
import type { Context } from "../../platform/context.js";
import { unverified } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { CALL_INTERACTIONS, isOpen } from "../../protocol/record.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";
import { type AuditFilter, resolveFilter } from "./records.js";

export interface StatsRequest extends AuditFilter {
  /** Only the capabilities of this address or wallet. */
  owner?: string | undefined;
  /** Also sum by periods of this length, counted from the Unix epoch. */
  periodMs?: number | undefined;
}

export interface Usage {
  calls: number;
  succeeded: number;
  failed: number;
  pending: number;
  /** NRN that callers paid and owners got. Fees and refunds are not in it. */
  earned: string;
}

export interface Stats extends Usage {
  /** The most called first. */
  capabilities: ({ capability: string; owner: Address | undefined; lastUsed: string } & Usage)[];
  /** Oldest first, without those that had no call. */
  periods?: ({ start: string } & Usage)[];
}

interface Tally extends Omit<Usage, "earned"> {
  earned: bigint;
  latest: number;
  owner?: Address | undefined;
}

const NOTHING: Tally = { calls: 0, succeeded: 0, failed: 0, pending: 0, earned: 0n, latest: 0 };

function add(tally: Tally | undefined, group: UsageGroup): Tally {
  const sum = { ...(tally ?? NOTHING), owner: group.owner ?? undefined };
  sum.calls += group.calls;
  sum[isOpen(group) ? "pending" : group.status === "success" ? "succeeded" : "failed"] += group.calls;
  if (group.status === "success") sum.earned += group.price * BigInt(group.calls);
  sum.latest = Math.max(sum.latest, group.latest);
  return sum;
}

function showUsage({ calls, succeeded, failed, pending, earned }: Tally): Usage {
  return { calls, succeeded, failed, pending, earned: formatAmount(earned) };
}

async function* groupsOf(ctx: Context, request: StatsRequest, period: number | undefined): AsyncGenerator<UsageGroup> {
  const owner = request.owner === undefined ? undefined : resolveAddress(ctx, request.owner);
  const filter = await resolveFilter(ctx, request);
  const ledger = await ledgerOf(ctx);
  for (let before: number | undefined; ;) {
    ctx.signal.throwIfAborted();
    const { groups, next } = await ledger.read(usageQuery, { ...filter, period, before });
    const calls = groups.filter(({ type }) => CALL_INTERACTIONS.some((interaction) => interaction === type));
    yield* calls.filter((group) => owner === undefined || group.owner === owner);
    if (next === null) return;
    if (next >= (before ?? Infinity))
      throw unverified("bad_answer", `${ledger.location} repeats its records.`, "Tell its operator.");
    before = next;
  }
}

/** Use and earnings of the calls that match. Registrations and updates are not calls. */
export async function auditStats(ctx: Context, request: StatsRequest = {}): Promise<Stats> {
  const period = request.periodMs === undefined ? undefined : Math.ceil(request.periodMs / 1000);
  const [byCapability, byPeriod] = [new Map<string, Tally>(), new Map<number, Tally>()];
  let total = NOTHING;
  for await (const group of groupsOf(ctx, request, period)) {
    total = add(total, group);
    byCapability.set(group.capability, add(byCapability.get(group.capability), group));
    if (period === undefined) continue;
    const start = group.latest - (group.latest % period);
    byPeriod.set(start, add(byPeriod.get(start), group));
  }
  const capabilities = [...byCapability]
    .toSorted(([firstId, first], [secondId, second]) => second.calls - first.calls || (firstId < secondId ? -1 : 1))
    .map(([capability, tally]) => {
      return { capability, owner: tally.owner, ...showUsage(tally), lastUsed: formatTime(tally.latest * 1000) };
    });
  const periods = [...byPeriod]
    .toSorted(([first], [second]) => first - second)
    .map(([start, tally]) => ({ start: formatTime(start * 1000), ...showUsage(tally) }));
  return { ...showUsage(total), capabilities, ...(period !== undefined && { periods }) };
}
