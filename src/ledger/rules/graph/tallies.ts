import type { Address } from "../../../protocol/address.js";
import type { State } from "../../store/draft.js";
import { deeds, edges, graphTotals, type NodeKind, rewards } from "../../store/graph-tables.js";
import type { RowOf } from "../../store/table.js";

export const NO_DEEDS = { posted: 0, observed: 0, solved: 0, rejected: 0, upheld: 0, overruled: 0 };
export const NO_TOTALS = { problems: 0, solved: 0, refunded: 0, skills: 0, validated: 0, proofs: 0, bounties: 0n };

export async function countDeed(state: State, address: Address, deed: keyof typeof NO_DEEDS): Promise<void> {
  const row = (await state.get(deeds, { address })) ?? { address, ...NO_DEEDS };
  state.put(deeds, { ...row, [deed]: row[deed] + 1 });
}

/** `bounties` is the change in what is on offer. */
export async function countTotal(
  state: State,
  name: Exclude<keyof typeof NO_TOTALS, "bounties">,
  bounties = 0n,
): Promise<void> {
  const row = (await state.get(graphTotals, { id: 0 })) ?? { id: 0, ...NO_TOTALS };
  state.put(graphTotals, { ...row, [name]: row[name] + 1, bounties: row.bounties + bounties });
}

/** Sets aside `amount`, which must already be in escrow. */
export async function addReward(
  state: State,
  key: Omit<RowOf<typeof rewards>, "earned" | "unclaimed">,
  amount: bigint,
): Promise<void> {
  if (amount === 0n) return;
  const { earned = 0n, unclaimed = 0n } = (await state.get(rewards, key)) ?? {};
  state.put(rewards, { ...key, earned: earned + amount, unclaimed: unclaimed + amount });
}

type Node = `${NodeKind}:${string}`;

export function link(state: State, from: Node, relation: string, to: Node): void {
  state.put(edges, { node: from, other: to, relation, outward: 1 });
  state.put(edges, { node: to, other: from, relation, outward: 0 });
}
