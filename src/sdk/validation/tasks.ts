import { MAX_HEAVY_PAGE } from "../../ledger/queries/problems.js";
import { collect, pages } from "../../ledger/queries/query.js";
import { type Task, tasksQuery } from "../../ledger/queries/tasks.js";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { isTxHash, parseTxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { problemIdOf } from "../../protocol/uri.js";
import { type Panel, SUBMIT_TASK, TASK_FORMAT, type TestCase, unknownTask } from "../../protocol/validation.js";
import { findCapability } from "../capabilities/find.js";
import { DEFAULT_ROWS } from "../graph/problems.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { resolveAddress } from "../wallet/choose.js";
import { panelOf, type PanelRequest } from "./panel.js";

export interface TaskInfo extends Panel, Omit<Task, "idx" | "time" | "package" | "panel"> {
  packageHash: Task["package"];
  submittedAt: string;
}

function describeTask({
  id,
  status,
  capability,
  version,
  author,
  submitter,
  problem,
  verdicts,
  ...task
}: Task): TaskInfo {
  const subject = { capability, version, packageHash: task.package, author, submitter, problem };
  return { id, status, ...subject, ...task.panel, verdicts, submittedAt: formatTime(task.time) };
}

export async function findTask(ctx: Context, taskId: string): Promise<Task> {
  if (!isTxHash(taskId))
    throw invalid(
      "bad_hash",
      `"${taskId}" is not a task's id.`,
      "It is 0x and 64 hex digits. List them with: knirv validate list",
    );
  const id = parseTxHash(taskId);
  const [task] = await (await ledgerOf(ctx)).read(tasksQuery, { id, limit: 1 });
  if (task) return task;
  throw unknownTask(id);
}

export async function getTask(ctx: Context, taskId: string): Promise<TaskInfo> {
  return describeTask(await findTask(ctx, taskId));
}

export interface TaskFilter {
  status?: Task["status"] | undefined;
  problem?: string | undefined;
  limit?: number | undefined;
}

export async function listTasks(ctx: Context, filter: TaskFilter = {}): Promise<TaskInfo[]> {
  const selection = {
    status: filter.status,
    problem: filter.problem === undefined ? undefined : problemIdOf(filter.problem),
  };
  const ledger = await ledgerOf(ctx);
  const all = pages<Task>(
    filter.limit ?? DEFAULT_ROWS,
    (limit, last) => ledger.read(tasksQuery, { ...selection, limit, before: last?.idx }),
    MAX_HEAVY_PAGE,
  );
  return (await collect(all)).map(describeTask);
}

/** A registered plugin whose runs repeat, so that validators can agree on them. */
export async function findValidatable(ctx: Context, reference: string): Promise<Descriptor> {
  const { descriptor } = await findCapability(ctx, reference);
  if (descriptor.resourceType === "PLUGIN" && descriptor.customMetadata?.runtime !== "process") return descriptor;
  const message = `${descriptor.id} is not a js or wasm plugin, and only those run with a fixed clock and random seed.`;
  throw invalid("not_validatable", message, "Register it as one of those.");
}

export interface TaskRequest extends PanelRequest {
  plugin: string;
  tests: readonly TestCase[];
}

/** Asks validators to run a plugin on test cases. It belongs to no problem, and pays no reward. */
export async function submitTask(ctx: Context, request: TaskRequest): Promise<TaskInfo> {
  const { id: capability, version } = await findValidatable(ctx, request.plugin);
  const payload = encodePayload({
    format: TASK_FORMAT,
    capability,
    version,
    ...panelOf(ctx, request, request.tests, resolveAddress(ctx)),
  });
  return getTask(ctx, (await send(await ledgerOf(ctx), await senderOf(ctx), { type: SUBMIT_TASK, payload })).txHash);
}
