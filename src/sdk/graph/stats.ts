import { deedsQuery, graphTotalsQuery } from "../../ledger/queries/graph.js";
import type { Context } from "../../platform/context.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";

export interface Reputation {
  address: Address;
  score: number;
  /** Problems posted, and those of them that were solved. */
  posted: number;
  observed: number;
  /** Bounties won, and proposals that failed validation. */
  solved: number;
  rejected: number;
  /** Proofs whose verdict the task ended with, and those whose verdict it did not. */
  upheld: number;
  overruled: number;
}

export async function getReputation(ctx: Context, who?: string): Promise<Reputation> {
  const deeds = await (await ledgerOf(ctx)).read(deedsQuery, { address: resolveAddress(ctx, who) });
  const { solved, upheld, observed, rejected, overruled } = deeds;
  return { ...deeds, score: 10 * solved + 2 * upheld + observed - 2 * rejected - 5 * overruled };
}

export interface GraphStats {
  problems: number;
  solved: number;
  refunded: number;
  skills: number;
  validated: number;
  proofs: number;
  /** NRN in escrow for problems that are neither solved nor refunded. */
  bounties: string;
}

export async function getGraphStats(ctx: Context): Promise<GraphStats> {
  const totals = await (await ledgerOf(ctx)).read(graphTotalsQuery, {});
  return { ...totals, bounties: formatAmount(totals.bounties) };
}
