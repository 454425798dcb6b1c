import { expect, test } from "vitest";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { registerCapability, updateCapability } from "../../src/sdk/capabilities/register.js";
import { drawGraph, drawTree } from "../../src/sdk/graph/draw.js";
import { invokeSkill } from "../../src/sdk/graph/invoke.js";
import { findPath, getNeighbours, getWholeGraph } from "../../src/sdk/graph/links.js";
import { postProblem } from "../../src/sdk/graph/post.js";
import { listProblems } from "../../src/sdk/graph/problems.js";
import { claimRewards, listRewards } from "../../src/sdk/graph/rewards.js";
import { getSkill, listSkills, proposeSkill } from "../../src/sdk/graph/skills.js";
import { getGraphStats, getReputation } from "../../src/sdk/graph/stats.js";
import { fetchUri } from "../../src/sdk/uri/fetch.js";
import { validateTask } from "../../src/sdk/validation/validator.js";
import { resolveAddress } from "../../src/sdk/wallet/choose.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { DOUBLE, TESTS, workshop } from "./workshop.js";

test("a solved problem is found by its error, its URI and its links, and counts towards reputations", async () => {
  const { author, caller, propose } = workshop();
  const { problem, task } = await propose();
  expect(await listSkills(caller, { error: "too_small" })).toEqual([]);
  expect(await refusal(invokeSkill(caller, { skill: "double", input: { n: 1 } }))).toMatchObject({
    code: "not_validated",
  });
  await validateTask(caller, task);

  const skill = await getSkill(caller, "double");
  for (const error of ["too_small", problem.id, problem.uri])
    expect(await listSkills(caller, { error })).toEqual([skill]);
  expect(skill.uri).toBe("knirv://double.skillnode/?version=1.0.0");
  expect(await fetchUri(caller, skill.uri)).toEqual(skill);
  expect(await fetchUri(caller, problem.uri)).toMatchObject({ id: problem.id, status: "solved", escrow: "0" });
  expect(await listProblems(caller)).toEqual([]);

  const [solver, poster] = [author, caller].map((ctx) => `account:${resolveAddress(ctx)}`);
  expect((await findPath(caller, { from: "author", to: problem.id })).nodes).toEqual([
    solver,
    `skill:${skill.id}`,
    `problem:${problem.id}`,
  ]);
  expect(await refusal(findPath(caller, { from: "author", to: problem.id, maxDepth: 1 }))).toMatchObject({
    code: "path_not_found",
  });
  expect((await getNeighbours(caller, { node: problem.uri })).nodes).toEqual([
    `problem:${problem.id}`,
    poster,
    `skill:${skill.id}`,
  ]);
  expect((await getWholeGraph(caller)).edges.map(({ relation }) => relation).toSorted()).toEqual([
    "authored",
    "posted",
    "proposed_for",
    "runs",
    "solves",
    "validated",
  ]);
  expect([(await getReputation(author)).score, (await getReputation(caller)).score]).toEqual([10, 3]);
  expect(await getGraphStats(caller)).toMatchObject({ problems: 1, solved: 1, validated: 1, proofs: 1, bounties: "0" });
});

test("a skill stays the version that was validated, and its calls pay the author and the observer", async () => {
  const { user, author, caller, propose } = workshop();
  await validateTask(caller, (await propose()).task);
  await updateCapability(author, {
    source: user.plugin("double", "export default () => 0;", { version: "2.0.0" }),
    price: "50",
  });
  expect(await invokeSkill(caller, { skill: "double", input: { n: 21 } })).toMatchObject({
    output: 42,
    version: "1.0.0",
    price: "1",
    burned: "0.01",
  });
  expect((await listRewards(caller)).map(({ kind, unclaimed }) => [kind, unclaimed])).toEqual([
    ["observer", "0.001"],
    ["validator", "0.5"],
  ]);
  expect([(await claimRewards(caller)).claimed, (await claimRewards(caller)).claimed]).toEqual(["0.501", "0"]);
});

test("a hosted plugin cannot be a skill, since its host could run anything", async () => {
  const { user, author, post } = workshop();
  await registerCapability(author, { source: user.plugin("double", DOUBLE), hostedAt: "http://127.0.0.1:9/mcp" });
  const proposal = proposeSkill(author, { plugin: "double", problems: [(await post()).id] });
  expect(await refusal(proposal)).toMatchObject({ code: "not_validatable" });
});

test("a problem from a failed record takes only that call's input", async () => {
  const { register, call, post } = workshop();
  await register("export default () => { throw new Error('no'); };");
  const { recordId } = (await refusal(call("double", { n: 1 }))).details;
  expect(await refusal(post({ recordId, input: { n: 2 } }))).toMatchObject({ code: "input_mismatch" });
  expect(await post({ recordId, errorType: undefined, input: { n: 1 }, expect: 2, tests: [] })).toMatchObject({
    errorType: "plugin_failed",
    capability: "double.resource",
    tests: [{ input: { n: 1 }, output: 2 }],
  });
});

test("claiming brings back an expired bounty", async () => {
  const clock = { ms: Date.now() };
  const ctx = contextFor(readyHome(), { choices: { wallet: "caller" }, now: () => clock.ms });
  await postProblem(ctx, { errorType: "slow", tests: TESTS, bounty: "10", expiresInMs: 60_000 });
  clock.ms += 61_000;
  expect([await listProblems(ctx), await listProblems(ctx, { status: "expired" })]).toMatchObject([
    [],
    [{ escrow: "10.5" }],
  ]);
  expect(await claimRewards(ctx)).toMatchObject({ claimed: "10.5", balance: "999.999" });
});

test("an agent posts problems and calls skills only in its domains, and within its budget", async () => {
  const { caller, propose } = workshop();
  await validateTask(caller, (await propose(undefined, { domain: "maths" })).task);
  await issueCertificate(caller, {
    agent: "bot",
    budget: "3",
    permissions: ["problem_submit:maths", "skill_invoke:maths"],
  });
  await issueCertificate(caller, { agent: "cook", budget: "3", permissions: ["skill_invoke:cooking"] });
  const as = (agent: string) => ({ ...caller, choices: { agent } });
  const post = (domain: string, bounty: string) =>
    postProblem(as("bot"), { errorType: "slow", tests: TESTS, domain, bounty });
  expect(await post("maths", "1")).toMatchObject({ poster: resolveAddress(caller) });
  expect((await invokeSkill(as("bot"), { skill: "double", input: { n: 1 } })).output).toBe(2);
  for (const work of [
    () => post("travel", "0"),
    () => post("maths", "1"),
    () => invokeSkill(as("cook"), { skill: "double", input: { n: 1 } }),
  ]) {
    expect(await refusal(work())).toMatchObject({ kind: "denied" });
  }
});

test("a drawing escapes strangers' ids, and a tree unfolds each node once", () => {
  const odd = 'capability:a"];\\ -->b';
  const edges = [
    { from: "skill:s", relation: "runs", to: odd },
    { from: "account:k", relation: "authored", to: "skill:s" },
    { from: "account:k", relation: "posted", to: odd },
  ];
  const graph = { nodes: ["skill:s", odd, "account:k"], edges };
  expect(drawGraph(graph, "dot")).toContain(
    String.raw`n1 [label="capability:a&#34;&#93;&#59;\\ --&#62;b", shape=component];`,
  );
  expect(drawGraph(graph, "mermaid")).toContain(
    'n1[["capability:a#34;#93;#59;#92; --#62;b"]]\n  n2(["account:k"])\n  n0 -->|"runs"| n1',
  );
  expect(drawTree(graph).split("\n")).toEqual([
    "skill:s",
    `├─ runs → ${odd}`,
    "│  └─ ← posted account:k",
    "└─ ← authored account:k",
  ]);
});

test("the Go CLI's names work", async () => {
  const user = readyHome();
  const { id } = await user.json(["mcp", "nrv", "submit-error", "--type", "slow", "--input", "{}"]);
  expect(await user.json("mcp nrv query-errors --type slow")).toMatchObject([{ id }]);
});
