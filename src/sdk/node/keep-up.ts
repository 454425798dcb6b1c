import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Ledger } from "../../ledger/ledger.js";
import type { Replica } from "../../ledger/replica.js";
import type { Context } from "../../platform/context.js";
import { type KnirvError, toKnirvError, unverified } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import { writeAtomically } from "../../platform/write-file.js";
import { toWireJson } from "../../protocol/amount.js";
import { backoffMs } from "../../remote/http/failover.js";

const EVIDENCE_FORMAT = "knirv.evidence.v1";
/** How often the leader's head is checked while it sends no event. */
const RECHECK_MS = 2000;

/** Keeps what the leader signed, which anyone who has its verifier key can check. */
function withEvidence(ctx: Context, leader: Ledger, { code, message, details }: KnirvError): KnirvError {
  const path = join(ctx.paths.data, "networks", "evidence", `${ctx.now()}.json`);
  const facts = { time: formatTime(ctx.now()), leader: leader.location, verifierKey: leader.genesis.verifierKey };
  const evidence = { format: EVIDENCE_FORMAT, ...facts, code, message, ...details };
  writeAtomically(path, `${toWireJson(evidence)}\n`, { replace: true });
  const hint = `The follower has stopped, and keeps the history that it had verified. The evidence is in ${path}`;
  const { blocks: _blocks, ...brief } = details;
  return unverified(code, message, hint, { details: { ...brief, evidence: path } });
}

/** Resolves when `ledger` has an entry past `after`, or `signal` aborts, or `patienceMs` have passed. */
export async function waitForEntry(
  ledger: Ledger,
  after: number,
  signal: AbortSignal,
  patienceMs: number,
): Promise<void> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, signal.aborted ? 0 : patienceMs);
  signal.addEventListener("abort", abort);
  try {
    for await (const _entry of ledger.follow({ after, signal: stop.signal })) break;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

/** Takes all that the leader has, and returns the size of the log. An outage is thrown as it is. */
export async function catchUp(
  ctx: Context,
  leader: Ledger,
  replica: Replica,
  onProgress?: (size: number, total: number) => void,
): Promise<number> {
  try {
    for (let last = 0, goal = Infinity; ;) {
      const { size, leaderSize } = await replica.advance();
      goal = Math.min(goal, leaderSize);
      onProgress?.(Math.min(size, goal), goal);
      if (size >= goal || ctx.signal.aborted) return size;
      if (size === last) await sleep(RECHECK_MS, undefined, { signal: ctx.signal });
      last = size;
    }
  } catch (cause) {
    const error = toKnirvError(cause);
    throw error.kind === "unverified" ? withEvidence(ctx, leader, error) : error;
  }
}

/** Follows until `signal` aborts. An outage is waited out; a failed check ends it. */
export async function keepUp(ctx: Context, leader: Ledger, replica: Replica, signal: AbortSignal): Promise<void> {
  for (let failures = 0; !signal.aborted;) {
    try {
      const size = await catchUp(ctx, leader, replica);
      if (failures > 0) ctx.ui.notice(`Following ${leader.location} again.`);
      failures = 0;
      // The event is only a reason to look, so whatever is wrong with the stream, the next look finds or outlasts it.
      await waitForEntry(leader, size - 1, signal, RECHECK_MS).catch(() => sleep(RECHECK_MS, undefined, { signal }));
    } catch (cause) {
      const error = toKnirvError(cause);
      if (error.kind === "unverified") throw error;
      if (failures === 0 && !signal.aborted)
        ctx.ui.warn(`Cannot follow for now, so reads may be old. ${error.message}`);
      await sleep(backoffMs(ctx, failures++), undefined, { signal }).catch(() => undefined);
    }
  }
}
