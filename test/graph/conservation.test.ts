import fc from "fast-check";
import { expect, test } from "vitest";
import { problemsQuery } from "../../src/ledger/queries/problems.js";
import { KnirvError } from "../../src/platform/errors.js";
import { NRN } from "../../src/protocol/amount.js";
import { escrowOf } from "../../src/protocol/problem.js";
import {
  claimIntent,
  dan,
  erin,
  expiryIntent,
  HOUR,
  judge,
  modelIntent,
  NOWHERE,
  openGraph,
  poster,
  problemIntent,
  proofIntent,
  proposalIntent,
  skillCallIntent,
  solver,
} from "./ledger.js";

const KINDS = ["post", "propose", "prove", "claim", "expire", "call", "model"] as const;

const step = fc.record({
  kind: fc.constantFrom(...KINDS, "propose", "prove", "prove", "claim", "claim"),
  validator: fc.constantFrom(judge, judge, dan, erin, solver),
  back: fc.constantFrom(1, 1, 1, 2, 3),
  passes: fc.constantFrom(true, true, true, false),
  quorum: fc.constantFrom(1, 2),
  bounty: fc.bigInt(0n, NRN),
  pick: fc.nat(),
  wait: fc.constantFrom(0, 0, 0, 1000, 1000, HOUR / 2),
});

function moveOf({ kind, validator, back, passes, quorum, bounty, pick }, made, rewards, now: number) {
  const [problem = NOWHERE, task = NOWHERE] = [made.post.at(-back), made.propose.at(-back)];
  const validators = [judge.address, dan.address, solver.address];
  const { address, kind: role = "solver", problem: source = problem } = rewards[pick % rewards.length] ?? {};
  const earner = [poster, judge, dan].find((who) => who.address === address) ?? solver;
  return {
    post: [poster, problemIntent(now, { validators, quorum, bounty })],
    propose: [solver, proposalIntent(problem)],
    prove: [validator, proofIntent(task, passes)],
    claim: [earner, claimIntent(source, role)],
    expire: [validator, expiryIntent(problem)],
    call: [erin, skillCallIntent()],
    model: [dan, modelIntent(`${back}.0.0`)],
  }[kind];
}

test("over random transactions, money is conserved, the escrow is exactly what is owed, and the log replays", async () => {
  const accepted = new Set<string>();
  const property = fc.asyncProperty(fc.array(step, { minLength: 70, maxLength: 70 }), async (steps) => {
    const graph = await openGraph();
    const total = (sql: string) => BigInt(graph.sqlite.prepare(sql).get().total ?? 0);
    const made = Object.fromEntries(KINDS.map((kind) => [kind, []]));
    for (const one of steps) {
      graph.clock.ms += one.wait;
      try {
        made[one.kind].push(
          await graph.send(...moveOf(one, made, graph.sqlite.prepare("SELECT * FROM rewards").all(), graph.now())),
        );
        accepted.add(one.kind);
      } catch (error) {
        expect(error).toBeInstanceOf(KnirvError);
      }
      const { minted, escrow, burned } = await graph.supply();
      expect([total("SELECT sum(balance) AS total FROM accounts") + escrow + burned, minted]).toEqual([
        50n * NRN,
        50n * NRN,
      ]);
      const open = await graph.ledger.read(problemsQuery, { status: "open", limit: 50 });
      const owed =
        total("SELECT sum(unclaimed) AS total FROM rewards") +
        total("SELECT sum(price) AS total FROM records WHERE status = 'pending'");
      expect(escrow).toBe(open.reduce((sum, { problem }) => sum + escrowOf(problem), owed));
    }
    await graph.ledger.verify();
  });
  await fc.assert(property, { numRuns: 8, endOnFailure: true });
  expect(KINDS.filter((kind) => !accepted.has(kind))).toEqual([]);
});

test("a reward that was raised in the database is caught by verification", async () => {
  const graph = await openGraph();
  await graph.send(judge, proofIntent((await graph.propose()).task));
  graph.sqlite.exec("UPDATE rewards SET unclaimed = unclaimed + 1");
  await expect(graph.ledger.verify()).rejects.toMatchObject({
    code: "ledger_differs",
    message: expect.stringContaining("rewards"),
  });
});
