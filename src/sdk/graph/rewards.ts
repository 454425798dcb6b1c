import { type Reward, rewardsQuery } from "../../ledger/queries/problems.js";
import { collect, pages } from "../../ledger/queries/query.js";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { CLAIM_REWARDS, escrowOf, MAX_REWARDS_PER_CLAIM } from "../../protocol/problem.js";
import { ledgerOf } from "../ledger.js";
import { type Balance, getBalance } from "../nrn/balance.js";
import { senderOf } from "../sender.js";
import { resolveAddress } from "../wallet/choose.js";
import { refundProblem } from "./post.js";
import { readProblems } from "./problems.js";

type Due = Reward | (Omit<Reward, "kind"> & { kind: "refund" });

export interface RewardInfo {
  /** `refund` is the escrow of one's own expired problem. */
  kind: Due["kind"];
  problem: TxHash;
  earned: string;
  unclaimed: string;
}

async function readDue(ctx: Context, address: Address): Promise<Due[]> {
  const ledger = await ledgerOf(ctx);
  const earned = await collect(
    pages<Reward>(Infinity, (limit, last) =>
      ledger.read(rewardsQuery, { address, limit, after: last && { problem: last.problem, kind: last.kind } }),
    ),
  );
  const expired = await readProblems(
    ctx,
    { poster: address, status: "open", expiredBy: Math.floor(ctx.now() / 1000) },
    Infinity,
  );
  return [
    ...earned,
    ...expired.map(({ id, problem }): Due => ({
      kind: "refund",
      problem: id,
      earned: 0n,
      unclaimed: escrowOf(problem),
    })),
  ];
}

function describe({ kind, problem, earned, unclaimed }: Due): RewardInfo {
  return { kind, problem, earned: formatAmount(earned), unclaimed: formatAmount(unclaimed) };
}

export async function listRewards(ctx: Context): Promise<RewardInfo[]> {
  return (await readDue(ctx, resolveAddress(ctx))).map(describe);
}

/** Moves all that is due to the wallet's balance. It costs no fee. */
export async function claimRewards(ctx: Context): Promise<Balance & { claimed: string; rewards: RewardInfo[] }> {
  const address = resolveAddress(ctx);
  const due = (await readDue(ctx, address)).filter(({ unclaimed }) => unclaimed > 0n);
  const keys = due.flatMap(({ kind, problem }) => (kind === "refund" ? [] : [{ kind, problem }]));
  for (let start = 0; start < keys.length; start += MAX_REWARDS_PER_CLAIM) {
    const payload = encodePayload({ rewards: keys.slice(start, start + MAX_REWARDS_PER_CLAIM) });
    await send(await ledgerOf(ctx), await senderOf(ctx), { type: CLAIM_REWARDS, fee: 0n, payload });
  }
  for (const { kind, problem } of due) if (kind === "refund") await refundProblem(ctx, problem);
  const claimed = formatAmount(due.reduce((sum, { unclaimed }) => sum + unclaimed, 0n));
  return { claimed, rewards: due.map(describe), ...(await getBalance(ctx, address)) };
}
