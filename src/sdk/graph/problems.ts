import {
  MAX_HEAVY_PAGE,
  type Posted,
  type ProblemSelection,
  problemsQuery,
  selectionAt,
} from "../../ledger/queries/problems.js";
import { collect, pages } from "../../ledger/queries/query.js";
import type { Context } from "../../platform/context.js";
import type { JsonObject } from "../../platform/json.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import type { TxHash } from "../../protocol/hash.js";
import { escrowOf, type Problem, statusAt, unknownProblem } from "../../protocol/problem.js";
import { problemIdOf, problemUriOf } from "../../protocol/uri.js";
import type { Panel } from "../../protocol/validation.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";

export const DEFAULT_ROWS = 50;

/** Amounts are NRN. */
export interface ProblemInfo extends Panel, Pick<Problem, "errorType" | "domain" | "description" | "severity"> {
  id: TxHash;
  uri: string;
  status: Posted["status"];
  poster: Address;
  bounty: string;
  validatorReward: string;
  /** What is still held for it. An expired problem's stays there until it is refunded. */
  escrow: string;
  context: JsonObject | undefined;
  recordId: TxHash | undefined;
  /** The one whose call failed. */
  capability: string | undefined;
  solvedBy: string | undefined;
  postedAt: string;
  expiresAt: string;
}

function describeProblem(
  { id, time, poster, capability, status, solved_by: solvedBy, problem }: Posted,
  now: number,
): ProblemInfo {
  const { errorType, domain, description, severity, context, recordId, tests, validators, quorum, expiresAt } = problem;
  return {
    id,
    uri: problemUriOf(id),
    status: statusAt(status, problem, now),
    errorType,
    domain,
    description,
    severity,
    poster,
    bounty: formatAmount(problem.bounty),
    validatorReward: formatAmount(problem.validatorReward),
    escrow: formatAmount(status === "open" ? escrowOf(problem) : 0n),
    context,
    recordId,
    capability,
    tests,
    validators,
    quorum,
    solvedBy,
    postedAt: formatTime(time),
    expiresAt: formatTime(expiresAt * 1000),
  };
}

export async function getProblem(ctx: Context, problemId: string): Promise<ProblemInfo> {
  const id = problemIdOf(problemId);
  const [posted] = await (await ledgerOf(ctx)).read(problemsQuery, { id, limit: 1 });
  if (posted) return describeProblem(posted, ctx.now());
  throw unknownProblem(id);
}

export async function readProblems(ctx: Context, selection: ProblemSelection, most: number): Promise<Posted[]> {
  const ledger = await ledgerOf(ctx);
  return collect(
    pages<Posted>(
      most,
      (limit, last) => ledger.read(problemsQuery, { ...selection, limit, before: last?.idx }),
      MAX_HEAVY_PAGE,
    ),
  );
}

export interface ProblemFilter {
  /** `open` unless given. */
  status?: Posted["status"] | "all" | undefined;
  domain?: string | undefined;
  errorType?: string | undefined;
  /** An address or a wallet's name. */
  poster?: string | undefined;
  limit?: number | undefined;
}

export async function listProblems(ctx: Context, filter: ProblemFilter = {}): Promise<ProblemInfo[]> {
  const { status = "open", domain, errorType, limit = DEFAULT_ROWS } = filter;
  const poster = filter.poster === undefined ? undefined : resolveAddress(ctx, filter.poster);
  const found = await readProblems(ctx, { ...selectionAt(status, ctx.now()), domain, errorType, poster }, limit);
  return found.map((posted) => describeProblem(posted, ctx.now()));
}
