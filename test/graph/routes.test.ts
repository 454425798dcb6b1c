import { expect, test } from "vitest";
import { NRN } from "../../src/protocol/amount.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { toTransactionJson } from "../../src/protocol/transaction-json.js";
import { SUBMIT_TASK, TASK_FORMAT } from "../../src/protocol/validation.js";
import { verifyProof } from "../../src/sdk/validation/proof.js";
import { contextFor } from "../support/context.js";
import { servedChain } from "../support/served-chain.js";
import { judge, NOWHERE, pluginIntent, poster, problemIntent, proofIntent, proposalIntent, solver } from "./ledger.js";

const SKILL = "fix.resource@1.0.0";

test("the original's routes take signed transactions, and answer in its shapes under its prefixes", async () => {
  const node = await servedChain();
  const get = async (path: string) => (await node.call(path)).body;
  const post = (path: string, who, intent, sequence: number) =>
    node.call(path, toTransactionJson(node.sign(who, intent, sequence), node.ledger.genesis.chainId));
  await node.ledger.faucet(judge.address, NRN);
  await node.send(solver, pluginIntent(solver));
  const problem = (await post("/knirvgraph/nrv/errors", poster, problemIntent(node.now()), 0)).body.tx_hash;
  const task = (await post("/api/graph/nrv/skills", solver, proposalIntent(problem), 1)).body.tx_hash;
  expect(await get("/nrv/skills")).toMatchObject([
    { id: SKILL, capabilities: ["fix.resource"], validation: { is_validated: false } },
  ]);
  expect(await get("/nrv/skills/for-error/bad_date")).toEqual([]);
  expect(await get("/knirvnexus/validation/tasks?status=pending")).toMatchObject([{ id: task, problem }]);

  await node.send(judge, proofIntent(task));
  expect(await get("/knirvgraph/nrv/errors")).toMatchObject([
    {
      id: problem,
      error_type: "bad_date",
      context: {},
      bounty: 2_000_000,
      resolution_status: "solved",
      resolved_by: SKILL,
    },
  ]);
  expect(await get("/nrv/errors?status=open")).toEqual([]);
  expect(await get("/nrv/skills/for-error/bad_date")).toMatchObject([
    { id: SKILL, validation: { is_validated: true } },
  ]);
  expect((await get(`/api/graph/graph/neighbors/${problem}`)).neighbors).toEqual([
    `account:${poster.address}`,
    `skill:${SKILL}`,
  ]);
  expect((await get(`/graph/path/${solver.address}/${problem}`)).path).toEqual([
    `account:${solver.address}`,
    `skill:${SKILL}`,
    `problem:${problem}`,
  ]);
  expect((await get(`/validation/tasks/${task}`)).status).toBe("completed");
  const [{ proof }] = await get(`/knirvnexus/validation/tasks/${task}/results`);
  const file = node.operator.write("proof.json", proof);
  expect(await verifyProof(contextFor(node.operator), { file, validator: judge.address })).toMatchObject({
    task,
    passed: true,
  });

  const panel = { tests: [{ input: 1 }], validators: [judge.address], quorum: 1 };
  const payload = encodePayload({ format: TASK_FORMAT, capability: "fix.resource", version: "1.0.0", ...panel });
  expect((await post("/validation/tasks", poster, { type: SUBMIT_TASK, payload }, 1)).status).toBe(201);
  const next = /<(.*)>/.exec((await node.call("/validation/tasks?limit=1")).headers.get("link"))[1];
  expect(await get(`/validation/tasks${next}`)).toMatchObject([{ id: task }]);

  const refused = [
    node.call("/nrv/errors", { error_type: "unsigned", description: "As the original takes it" }),
    post("/nrv/skills", poster, problemIntent(node.now()), 2),
    node.call(`/graph/path/${solver.address}/${problem}?max_depth=99`),
    node.call(`/graph/path/${solver.address}/${problem}?max_depth=1`),
    node.call(`/validation/tasks/${NOWHERE}/results`),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([400, 400, 400, 404, 404]);
});
