import { expect, test } from "vitest";
import { deedsQuery } from "../../src/ledger/queries/graph.js";
import { NRN } from "../../src/protocol/amount.js";
import { hashJson } from "../../src/protocol/hash.js";
import { PROPOSE_MODEL, REVIEW_MODEL } from "../../src/protocol/model.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { toolIntent } from "../support/chain.js";
import {
  claimIntent,
  dan,
  erin,
  expiryIntent,
  FEE,
  HOUR,
  judge,
  modelIntent,
  NOWHERE,
  openGraph,
  pluginIntent,
  poster,
  problemIntent,
  proofIntent,
  proposalIntent,
  resultsOf,
  skillCallIntent,
  solver,
} from "./ledger.js";

const review = (proposal: string) => ({ type: REVIEW_MODEL, payload: encodePayload({ proposal, accept: true }) });

test("each forbidden transaction is refused with its own code, and changes nothing", async () => {
  const graph = await openGraph();
  const now = graph.now();
  const post = (fields) => problemIntent(now, fields);
  const { problem, task } = await graph.propose({
    validators: [judge.address, dan.address, solver.address],
    quorum: 2,
  });
  await graph.send(judge, proofIntent(task));
  const other = await graph.send(poster, post({ bounty: 0n }));
  const ownPanel = await graph.send(poster, post({ bounty: 0n, validators: [solver.address] }));
  const registration = await graph.send(solver, toolIntent(solver));
  const model = await graph.send(poster, modelIntent("1.0.0"));
  const update = await graph.send(solver, modelIntent("2.0.0", PROPOSE_MODEL));

  const refusals = [
    ["a bounty beyond the balance", poster, post({ bounty: 100n * NRN }), "insufficient_funds"],
    ["a value that is not the escrow", poster, { ...post({}), value: 1n }, "malformed_transaction"],
    ["a quorum larger than the panel", poster, post({ quorum: 2 }), "bad_quorum"],
    ["a quorum of none", poster, post({ quorum: 0 }), "malformed_transaction"],
    [
      "one validator named twice",
      poster,
      post({ validators: [dan.address, dan.address], quorum: 2 }),
      "malformed_transaction",
    ],
    ["no test case", poster, post({ tests: [] }), "malformed_transaction"],
    ["an expiry that has come", poster, post({ expiresAt: now / 1000 }), "bad_expiry"],
    ["an expiry in two years", poster, post({ expiresAt: now / 1000 + 730 * 86_400 }), "bad_expiry"],
    ["an unknown record", poster, post({ recordId: NOWHERE }), "record_not_found"],
    ["a record that did not fail", poster, post({ recordId: registration }), "record_not_failed"],
    ["a refund before the expiry", poster, expiryIntent(problem), "problem_open"],
    ["a proposal for no problem", solver, proposalIntent(NOWHERE), "problem_not_found"],
    ["a proposal of another's plugin", dan, proposalIntent(other), "not_owner"],
    ["a proposal of what is no plugin", solver, proposalIntent(other, { capability: "echo.tool" }), "not_a_plugin"],
    ["a second proposal of one package", solver, proposalIntent(problem), "already_proposed"],
    ["a change of licence", solver, proposalIntent(other, { licence: "open" }), "licence_changed"],
    ["a proposal that only its author could judge", solver, proposalIntent(ownPanel), "too_few_validators"],
    ["a proof by the author, though named", solver, proofIntent(task), "own_work"],
    ["a proof by a stranger", erin, proofIntent(task), "not_validator"],
    ["a second proof by one validator", judge, proofIntent(task), "already_validated"],
    ["a proof of no task", dan, proofIntent(NOWHERE), "task_not_found"],
    ["a proof of another package", dan, proofIntent(task, true, { packageHash: hashJson(1) }), "malformed_transaction"],
    [
      "a proof that skips a case",
      dan,
      proofIntent(task, true, { results: resultsOf(true).slice(0, 1) }),
      "malformed_transaction",
    ],
    [
      "a proof that drops an expectation",
      dan,
      proofIntent(task, true, { results: resultsOf(false).map(({ expectedHash: _, ...rest }) => rest) }),
      "malformed_transaction",
    ],
    ["a claim before the quorum", solver, claimIntent(problem, "solver"), "nothing_to_claim"],
    ["a call of a skill that is only proposed", dan, skillCallIntent(), "not_validated"],
    ["a version of another's model", solver, modelIntent("3.0.0"), "not_owner"],
    ["a model's version again", poster, modelIntent("1.0.0"), "version_exists"],
    ["accepting one's own proposal", solver, review(update), "not_owner"],
    ["accepting what is accepted", poster, review(model), "proposal_closed"],
  ];
  const before = graph.dump();
  const codes = {};
  for (const [name, who, intent] of refusals) codes[name] = await graph.send(who, intent).catch((error) => error.code);
  expect(codes).toEqual(Object.fromEntries(refusals.map(([name, , , code]) => [name, code])));
  expect(graph.dump()).toEqual(before);
});

test("a quorum's passes award the bounty, which is claimed once", async () => {
  const graph = await openGraph();
  const { problem, task } = await graph.propose({ validators: [judge.address, dan.address, erin.address], quorum: 2 });
  expect((await graph.supply()).escrow).toBe(2_200_000n);
  await graph.send(judge, proofIntent(task));
  await graph.send(dan, proofIntent(task, false));
  expect((await graph.task(task)).status).toBe("running");
  await graph.send(erin, proofIntent(task));
  expect(await graph.problem(problem)).toMatchObject({ status: "solved", solved_by: "fix.resource@1.0.0" });
  expect(await graph.rewards(dan)).toEqual([]);
  expect(await graph.ledger.read(deedsQuery, dan)).toMatchObject({ upheld: 0, overruled: 1 });

  await expect(graph.send(solver, claimIntent(problem, "solver", "solver"))).rejects.toMatchObject({
    code: "nothing_to_claim",
  });
  await graph.send(solver, claimIntent(problem, "solver"));
  for (const who of [judge, erin]) await graph.send(who, claimIntent(problem, "validator"));
  await expect(graph.send(solver, claimIntent(problem, "solver"))).rejects.toMatchObject({ code: "nothing_to_claim" });
  expect([await graph.balance(solver), await graph.balance(judge)]).toEqual([12n * NRN - 2n * FEE, 10_100_000n - FEE]);
  expect((await graph.supply()).escrow).toBe(0n);

  graph.clock.ms += HOUR;
  await expect(graph.send(poster, expiryIntent(problem))).rejects.toMatchObject({ code: "problem_closed" });
  await graph.ledger.verify();
});

test("a task fails as soon as its quorum is out of reach, and the bounty stays on offer", async () => {
  const graph = await openGraph();
  const { problem, task } = await graph.propose({ validators: [judge.address, dan.address], quorum: 2 });
  await graph.send(judge, proofIntent(task, false));
  await expect(graph.send(dan, proofIntent(task))).rejects.toMatchObject({ code: "task_closed" });
  expect([(await graph.task(task)).status, (await graph.problem(problem)).status]).toEqual(["failed", "open"]);
  expect(await graph.ledger.read(deedsQuery, solver)).toMatchObject({ rejected: 1, solved: 0 });
});

test("only the first skill to pass wins", async () => {
  const graph = await openGraph();
  const { problem, task } = await graph.propose();
  await graph.send(dan, pluginIntent(dan, "rival.resource"));
  const rival = await graph.send(dan, proposalIntent(problem, { capability: "rival.resource" }));
  await graph.send(judge, proofIntent(rival, true, { packageHash: hashJson("rival.resource") }));
  await graph.send(judge, proofIntent(task));
  expect(await graph.rewards(dan)).toMatchObject([{ kind: "solver", earned: 2n * NRN }]);
  expect(await graph.rewards(judge)).toMatchObject([{ kind: "validator", earned: NRN / 10n }]);
  expect(await graph.rewards(solver)).toEqual([]);
  expect(await graph.skill()).toMatchObject({ domains: ["travel"], solved: undefined });
});

test("from the moment of expiry a pass wins nothing, and anyone can have the poster refunded, once", async () => {
  const graph = await openGraph();
  const { problem, task } = await graph.propose();
  graph.clock.ms += HOUR - 1;
  await expect(graph.send(dan, expiryIntent(problem))).rejects.toMatchObject({ code: "problem_open" });
  graph.clock.ms += 1;
  await graph.send(judge, proofIntent(task));
  expect(await graph.rewards(solver)).toEqual([]);
  await graph.send(dan, expiryIntent(problem));
  await expect(graph.send(erin, expiryIntent(problem))).rejects.toMatchObject({ code: "problem_closed" });
  expect([await graph.balance(poster), await graph.balance(dan)]).toEqual([10n * NRN - FEE, 10n * NRN]);
  await graph.ledger.verify();
});

test.for([
  ["royalty", "success", NRN],
  ["royalty", "failed", 0n],
  ["open", "success", 0n],
] as const)(
  "under the %s licence, a call that ends as %s burns the fee and pays its author %s",
  async ([licence, status, paid]) => {
    const graph = await openGraph();
    const { task } = await graph.propose({}, { licence });
    await graph.send(judge, proofIntent(task));
    const before = await graph.balance(solver);
    await expect(graph.send(dan, skillCallIntent({ skillDomain: "cooking" }))).rejects.toMatchObject({
      code: "not_validated",
    });
    await graph.complete(
      dan,
      await graph.send(dan, skillCallIntent({ gasFeeNRN: licence === "open" ? 0n : NRN })),
      status,
    );
    expect(await graph.balance(solver)).toBe(before + paid);
    expect(await graph.balance(dan)).toBe(10n * NRN - paid - 12n * FEE);
    expect((await graph.supply()).burned).toBe(10n * FEE);
    expect(await graph.rewards(poster)).toMatchObject([{ kind: "observer", unclaimed: FEE }]);
    expect(await graph.skill()).toMatchObject({
      successes: Number(status === "success"),
      failures: Number(status === "failed"),
    });
  },
);
