import { invalid } from "../../../platform/errors.js";
import { formatTime } from "../../../platform/time.js";
import { notPermitted, permits } from "../../../protocol/certificate.js";
import type { TxHash } from "../../../protocol/hash.js";
import { decodePayload } from "../../../protocol/payload.js";
import {
  escrowOf,
  ExpirySchema,
  MAX_PROBLEM_SECONDS,
  type Problem,
  ProblemSchema,
  RewardClaimSchema,
  unknownProblem,
} from "../../../protocol/problem.js";
import { unknownRecord } from "../../../protocol/record.js";
import { malformed } from "../../../protocol/transaction.js";
import { problems, rewards } from "../../store/graph-tables.js";
import type { RowOf } from "../../store/table.js";
import { records } from "../../store/tables.js";
import { requireNoValue, type Rule, type Step } from "../rule.js";
import { countDeed, countTotal, link } from "./tallies.js";

export type ProblemRow = Readonly<RowOf<typeof problems>>;

export async function problemOf({ state }: Step, id: TxHash): Promise<ProblemRow> {
  const row = await state.get(problems, { id });
  if (row) return row;
  throw unknownProblem(id);
}

export function offersBounty({ status, expires }: ProblemRow, time: number): boolean {
  return status === "open" && time < expires * 1000;
}

async function failedCapability({ state }: Step, { recordId: id }: Problem): Promise<string | undefined> {
  if (id === undefined) return undefined;
  const row = await state.get(records, { id });
  if (!row) throw unknownRecord(id);
  if (row.status === "failed") return row.capability;
  throw invalid(
    "record_not_failed",
    `Record ${id} is ${row.status}, not failed.`,
    "List those: knirv audit list --status failed",
  );
}

function checkTerms({ tx, time, delegation }: Step, problem: Problem): void {
  const { domain, expiresAt, quorum, validators } = problem;
  if (delegation && !permits(delegation.terms, "problem_submit", domain)) {
    throw notPermitted(delegation.terms, `post a problem in ${domain}`, `--permission problem_submit:${domain}`);
  }
  if (quorum > validators.length) {
    throw invalid(
      "bad_quorum",
      `${quorum} validators must agree, but the problem names ${validators.length}.`,
      "Name more, or lower --quorum.",
    );
  }
  if (expiresAt * 1000 <= time || expiresAt > time / 1000 + MAX_PROBLEM_SECONDS) {
    throw invalid("bad_expiry", "A problem must expire after now, and within a year.", "Change --expires.");
  }
  if (tx.action.amount !== escrowOf(problem))
    throw malformed("its value is not its bounty and its validators' rewards");
}

export const submitProblem: Rule = {
  delegable: true,
  async apply(step) {
    const { tx, state, payer: poster, idx, time } = step;
    const problem = decodePayload(tx, ProblemSchema);
    checkTerms(step, problem);
    const capability = await failedCapability(step, problem);
    await step.move({ from: poster, to: "escrow", amount: escrowOf(problem), reason: "bounty" });

    const filters = { domain: problem.domain, error_type: problem.errorType, capability, expires: problem.expiresAt };
    state.put(problems, { id: tx.hash, idx, time, poster, ...filters, status: "open", solved_by: undefined, problem });
    link(state, `account:${poster}`, "posted", `problem:${tx.hash}`);
    if (capability !== undefined) link(state, `problem:${tx.hash}`, "arose_in", `capability:${capability}`);
    await countDeed(state, poster, "posted");
    await countTotal(state, "problems", problem.bounty);
  },
};

/** The ledger does nothing by itself, so someone must ask for an expired bounty. Anyone may; it goes to its poster. */
export const expireProblem: Rule = {
  free: true,
  unsequenced: true,
  async apply(step) {
    requireNoValue(step.tx);
    const row = await problemOf(step, decodePayload(step.tx, ExpirySchema).problem);
    const hint = `See it: knirv graph show ${row.id}`;
    if (row.status !== "open")
      throw invalid("problem_closed", `Problem ${row.id} is already closed, as ${row.status}.`, hint);
    if (offersBounty(row, step.time)) {
      throw invalid(
        "problem_open",
        `The bounty is on offer until ${formatTime(row.expires * 1000)}.`,
        "Ask again then.",
      );
    }
    await step.move({ from: "escrow", to: row.poster, amount: escrowOf(row.problem), reason: "refund" });
    step.state.put(problems, { ...row, status: "expired" });
    await countTotal(step.state, "refunded", -row.problem.bounty);
  },
};

export const claimRewards: Rule = {
  free: true,
  async apply({ tx, state, move }) {
    requireNoValue(tx);
    for (const key of decodePayload(tx, RewardClaimSchema).rewards) {
      const row = await state.get(rewards, { address: tx.sender, ...key });
      if (!row?.unclaimed) {
        const message = `There is no ${key.kind}'s reward to claim for problem ${key.problem}.`;
        throw invalid("nothing_to_claim", message, "See what there is: knirv nrn rewards");
      }
      await move({ from: "escrow", to: tx.sender, amount: row.unclaimed, reason: "reward" });
      state.put(rewards, { ...row, unclaimed: 0n });
    }
  },
};
