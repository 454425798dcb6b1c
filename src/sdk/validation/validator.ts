import { setTimeout as sleep } from "node:timers/promises";
import { collect, pages } from "../../ledger/queries/query.js";
import { assignmentsQuery, type Task } from "../../ledger/queries/tasks.js";
import { refusalOf } from "../../ledger/rules/graph/tasks.js";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { codeOf, type KnirvError, toKnirvError, unverified } from "../../platform/errors.js";
import type { TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { type CaseResult, hashesOf, type Proof, PROOF_FORMAT, SUBMIT_PROOF } from "../../protocol/validation.js";
import type { LimitChoices } from "../calls/limits.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { loadRegisteredPlugin } from "../plugins/registered.js";
import { senderOf } from "../sender.js";
import { resolveAddress } from "../wallet/choose.js";
import { runCases } from "./cases.js";
import { describeProof, type ProofInfo } from "./proof.js";
import { findTask } from "./tasks.js";

const POLL_MS = 1000;
const RETRY_MS = 60_000;

/** The package has the task's hash, so these are faults of its own, and every validator will find them. */
const UNRUNNABLE = [
  "bad_package",
  "bad_manifest",
  "no_manifest",
  "bad_syntax",
  "bad_wasm",
  "native_plugin",
  "package_misdescribed",
  "not_deterministic",
];

async function resultsOf(
  ctx: Context,
  { capability, version, package: hash, panel: { tests } }: Task,
  limits: LimitChoices,
): Promise<CaseResult[]> {
  const { descriptor } = await findCapability(ctx, `${capability}@${version}`);
  if (descriptor.contentHash !== hash)
    throw unverified("ledger_differs", "The task's package is not the plugin's.", "Run: knirv node verify");
  try {
    return (await runCases(ctx, await loadRegisteredPlugin(ctx, descriptor), tests, limits)).map(
      ({ result }) => result,
    );
  } catch (cause) {
    const error = codeOf(cause) ?? "";
    if (!UNRUNNABLE.includes(error)) throw cause;
    return tests.map((test) => ({ ...hashesOf(test), error }));
  }
}

/** Runs a task's plugin on its test cases, and signs what came out, pass or fail. */
export async function validateTask(ctx: Context, taskId: string, limits: LimitChoices = {}): Promise<ProofInfo> {
  const task = await findTask(ctx, taskId);
  const refusal = refusalOf(task, resolveAddress(ctx));
  if (refusal) throw refusal;
  const sender = await senderOf(ctx);
  const proof: Proof = {
    format: PROOF_FORMAT,
    task: task.id,
    packageHash: task.package,
    results: await resultsOf(ctx, task, limits),
  };
  const { txHash } = await send(await ledgerOf(ctx), sender, { type: SUBMIT_PROOF, payload: encodePayload(proof) });
  return describeProof(txHash, sender.signer.address, proof);
}

async function assignedTasks(ctx: Context): Promise<TxHash[]> {
  const [ledger, validator] = [await ledgerOf(ctx), resolveAddress(ctx)];
  const all = pages<{ idx: number; task: TxHash }>(Infinity, (limit, last) =>
    ledger.read(assignmentsQuery, { validator, limit, after: last?.idx }),
  );
  return (await collect(all)).map(({ task }) => task);
}

/** One task's trouble must not stop the others. A task that other validators finished meanwhile is none. */
async function attempt(
  ctx: Context,
  task: TxHash,
  limits: LimitChoices,
  onSkip: (error: KnirvError) => void,
): Promise<ProofInfo[]> {
  try {
    return [await validateTask(ctx, task, limits)];
  } catch (cause) {
    ctx.signal.throwIfAborted();
    const error = toKnirvError(cause);
    if (["task_closed", "already_validated"].includes(error.code)) return [];
    ctx.ui.warn(`No proof was given for task ${task}: ${error.message}`);
    onSkip(error);
    return [];
  }
}

/** Every task that waits for this wallet, oldest first. If all of them had to be skipped, it fails. */
export async function validateAssigned(ctx: Context, limits: LimitChoices = {}): Promise<ProofInfo[]> {
  const [tasks, proofs, skipped] = [await assignedTasks(ctx), [] as ProofInfo[], [] as KnirvError[]];
  if (tasks.length > 0) await senderOf(ctx);
  for (const task of tasks) proofs.push(...(await attempt(ctx, task, limits, (error) => skipped.push(error))));
  if (proofs.length === 0 && skipped[0]) throw skipped[0];
  return proofs;
}

/** The same, until it is interrupted. It outlasts a node that is down, and tries a skipped task again each minute. */
export async function* watchAssigned(ctx: Context, limits: LimitChoices = {}): AsyncGenerator<ProofInfo> {
  ctx.ui.notice(`Validating as ${(await senderOf(ctx)).signer.address}. Stop with Ctrl-C.`);
  const resting = new Map<TxHash, number>();
  for (;;) {
    for (const [task, until] of resting) if (until <= ctx.now()) resting.delete(task);
    const tasks = await assignedTasks(ctx).catch((cause: unknown) => {
      if (toKnirvError(cause).kind !== "unreachable") throw cause;
      ctx.ui.debug(toKnirvError(cause).message);
      return [];
    });
    for (const task of tasks.filter((one) => !resting.has(one))) {
      yield* await attempt(ctx, task, limits, () => resting.set(task, ctx.now() + RETRY_MS));
    }
    await sleep(POLL_MS, undefined, { signal: ctx.signal });
  }
}
