// The routes of the original's knowledge graph and validation service. What it took unsigned, these take signed.
import * as v from "valibot";
import { DEFAULT_PATH_DEPTH, DepthSchema, EdgeSchema, neighboursQuery, pathQuery } from "../../ledger/queries/graph.js";
import { entryQuery } from "../../ledger/queries/log.js";
import {
  fixesQuery,
  HeavyLimitSchema,
  MAX_HEAVY_PAGE,
  problemsQuery,
  selectionAt,
  skillsQuery,
} from "../../ledger/queries/problems.js";
import { type Task, tasksQuery } from "../../ledger/queries/tasks.js";
import { notFound } from "../../platform/errors.js";
import { AddressSchema } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import { parseTxHash, TxHashSchema } from "../../protocol/hash.js";
import { textSchema } from "../../protocol/payload.js";
import { PROBLEM_STATUSES, PROPOSE_SKILL, SUBMIT_PROBLEM } from "../../protocol/problem.js";
import { signedFileSchema, toSignedFile } from "../../protocol/signed-file.js";
import { PROOF_FORMAT, SUBMIT_TASK, TASK_STATUSES, unknownTask } from "../../protocol/validation.js";
import { graphOf, splitNode } from "../../sdk/graph/links.js";
import {
  ErrorNodeSchema,
  SkillNodeSchema,
  toErrorNode,
  toSkillNode,
  toValidationTask,
  ValidationTaskSchema,
} from "./graph-shapes.js";
import { type NodeHost, route } from "./host.js";
import { paged, PageSizeSchema } from "./paging.js";
import { transactionRoute } from "./write-routes.js";

const Text = textSchema(1000);
const NodeSchema = v.pipe(
  Text,
  v.transform((text) => splitNode(text).join(":")),
);
const heavyPage = { before: v.optional(CountSchema), limit: v.optional(HeavyLimitSchema, MAX_HEAVY_PAGE) };
const reading = { method: "GET", scope: "read" } as const;

const cursor = ({ idx }: { idx: number }): { before: number } => ({ before: idx });

async function taskOf({ ledger }: NodeHost, text: string): Promise<Task> {
  const id = parseTxHash(text);
  const [task] = await ledger.read(tasksQuery, { id, limit: 1 });
  if (task) return task;
  throw unknownTask(id);
}

export const GRAPH_ROUTES = [
  route({
    ...reading,
    path: "/nrv/errors",
    summary: "Problems as ErrorNodes, newest first",
    input: v.object({
      status: v.optional(v.picklist(PROBLEM_STATUSES)),
      domain: v.optional(Text),
      error_type: v.optional(Text),
      ...heavyPage,
    }),
    result: v.array(ErrorNodeSchema),
    async handle({ ledger, ctx }, call) {
      const { status = "all", error_type: errorType, ...filter } = call.input;
      const now = ctx.now();
      const found = await ledger.read(problemsQuery, { ...filter, ...selectionAt(status, now), errorType });
      return paged(call, found, cursor).map((posted) => toErrorNode(posted, now));
    },
  }),
  transactionRoute("/nrv/errors", "Logs a signed problem", SUBMIT_PROBLEM),
  route({
    ...reading,
    path: "/nrv/skills",
    summary: "Skills as SkillNodes, newest first",
    input: v.object({ before: v.optional(CountSchema), limit: PageSizeSchema }),
    result: v.array(SkillNodeSchema),
    handle: async ({ ledger }, call) =>
      paged(call, await ledger.read(skillsQuery, call.input), cursor).map(toSkillNode),
  }),
  transactionRoute("/nrv/skills", "Logs a signed proposal of a skill", PROPOSE_SKILL),
  route({
    ...reading,
    path: "/nrv/skills/for-error/:type",
    summary: "The validated skills for an error type, a problem or a capability that failed",
    input: v.object({ type: Text, limit: PageSizeSchema }),
    result: v.array(SkillNodeSchema),
    handle: async ({ ledger }, { input: { type: subject, limit } }) =>
      (await ledger.read(fixesQuery, { subject, limit })).map(toSkillNode),
  }),
  route({
    ...reading,
    path: "/graph/neighbors/:id",
    summary: "The nodes that one is linked to; `complete` is false if there were too many to read",
    input: v.object({ id: NodeSchema }),
    result: v.object({ neighbors: v.array(v.string()), edges: v.array(EdgeSchema), complete: v.boolean() }),
    async handle({ ledger }, { input: { id: node } }) {
      const { edges, complete } = await ledger.read(neighboursQuery, { node, depth: 1 });
      return { neighbors: graphOf(edges, [node]).nodes.slice(1), edges, complete };
    },
  }),
  route({
    ...reading,
    path: "/graph/path/:from/:to",
    summary: "The nodes of a shortest path, both ends included",
    input: v.object({ from: NodeSchema, to: NodeSchema, max_depth: v.optional(DepthSchema, DEFAULT_PATH_DEPTH) }),
    result: v.object({ path: v.array(v.string()), edges: v.array(EdgeSchema) }),
    async handle({ ledger }, { input: { from, to, max_depth: maxDepth } }) {
      const { edges } = await ledger.read(pathQuery, { from, to, maxDepth });
      if (edges) return { path: graphOf(edges, [from]).nodes, edges };
      throw notFound(
        "path_not_found",
        `No path of up to ${maxDepth} links was found from ${from} to ${to}.`,
        "Raise max_depth.",
      );
    },
  }),
  route({
    ...reading,
    path: "/validation/tasks",
    summary: "Validation tasks, newest first",
    input: v.object({ status: v.optional(v.picklist(TASK_STATUSES)), problem: v.optional(TxHashSchema), ...heavyPage }),
    result: v.array(ValidationTaskSchema),
    handle: async ({ ledger }, call) =>
      paged(call, await ledger.read(tasksQuery, call.input), cursor).map(toValidationTask),
  }),
  transactionRoute("/validation/tasks", "Logs a signed validation task", SUBMIT_TASK),
  route({
    ...reading,
    path: "/validation/tasks/:id",
    summary: "One validation task",
    input: v.object({ id: v.string() }),
    result: ValidationTaskSchema,
    handle: async (host, { input }) => toValidationTask(await taskOf(host, input.id)),
  }),
  route({
    ...reading,
    path: "/validation/tasks/:id/results",
    summary: "A task's verdicts, each with the proof that `knirv validate verify` checks",
    input: v.object({ id: v.string() }),
    result: v.array(
      v.object({
        id: TxHashSchema,
        validator: AddressSchema,
        passed: v.boolean(),
        proof: v.nullable(signedFileSchema(PROOF_FORMAT)),
      }),
    ),
    async handle(host, { input }) {
      const { ledger } = host;
      const results = (await taskOf(host, input.id)).verdicts.map(async ({ proof: id, validator, passed }) => {
        const entry = await ledger.read(entryQuery, { hash: id });
        return { id, validator, passed, proof: entry && toSignedFile(PROOF_FORMAT, ledger.genesis.chainId, entry.raw) };
      });
      return Promise.all(results);
    },
  }),
];
