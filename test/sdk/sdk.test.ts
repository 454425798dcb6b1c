import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import * as sdk from "../../dist/sdk.js";
import { modelServer } from "../ai/model-server.js";
import { emptyHome, readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { EVERYTHING, ROOT } from "../support/process.js";
import { servedHome } from "../support/served-chain.js";

function open(user = readyHome(), options = {}) {
  const knirv = new sdk.Knirv({ env: user.env, cwd: user.folder, ...options });
  onTestFinished(() => knirv.close());
  return knirv;
}

test("the package exports two values, and its operations are those of the manual", () => {
  expect(Object.keys(sdk)).toEqual(["Knirv", "KnirvError"]);
  const rows = readFileSync(`${ROOT}docs/sdk.md`, "utf8").matchAll(/^\| `knirv\.(\w+)` +\| (.*)\|$/gm);
  const documented = [...rows].map(([, noun, cell]) => [noun, [...cell.matchAll(/`(\w+)\(/g)].map(([, name]) => name)]);
  expect(Object.entries(open()).map(([noun, group]) => [noun, Object.keys(group)])).toEqual(documented);
});

test("nothing that the SDK can load, even lazily, has Ink or React in it", () => {
  const reach = (entry: string) => {
    const files = new Set([entry]);
    for (const file of files)
      for (const [, name] of readFileSync(`${ROOT}dist/${file}`, "utf8").matchAll(
        /require\("\.\/([\w.-]+-[A-Z0-9]{8}\.cjs)"/g,
      ))
        files.add(name);
    return [...files].filter((file) =>
      /react\.transitional\.element|ink-box/.test(readFileSync(`${ROOT}dist/${file}`, "utf8")),
    );
  };
  expect(reach("main.cjs")).not.toEqual([]);
  expect(reach("sdk.cjs")).toEqual([]);
});

test("it shares a home with the command line, and gives the same data", async () => {
  const user = readyHome();
  const knirv = open(user);
  const { output, recordId } = await knirv
    .with({ wallet: "caller" })
    .mcp.invoke({ capability: "word-count", input: { text: "a b" } });
  expect(output).toMatchObject({ words: 2 });
  expect(await knirv.audit.show(recordId)).toEqual(await user.json(["audit", "show", recordId]));
  expect((await knirv.nrn.balance()).balance).toBe("1000.499");
});

test("every failure is a rejection with a KnirvError", async () => {
  const knirv = open(undefined, { password: "wrong" });
  const failures = [
    knirv.nrn.transfer({ to: "caller", amount: "1" }),
    knirv.wallet.show("nobody"),
    knirv.validate.verify({ file: "missing.json" }),
  ];
  const errors = await Promise.all(failures.map(refusal));
  expect(errors.map((error) => error instanceof sdk.KnirvError && error.code)).toEqual([
    "wrong_password",
    "wallet_not_found",
    "file_not_found",
  ]);
});

test("closing refunds a running call, ends a stream, and refuses more", async () => {
  const user = readyHome();
  const knirv = open(user);
  await knirv.mcp.register({ source: user.plugin("spin", "export default () => { for (;;); };"), price: "5" });
  const call = refusal(knirv.with({ wallet: "caller" }).mcp.invoke({ capability: "spin", input: {} }));
  const stream = knirv.validate.watch().next();
  await expect.poll(async () => (await knirv.audit.list({ limit: 1 }))[0].status, { timeout: 30_000 }).toBe("pending");
  await knirv.close();
  expect([(await call).kind, (await stream).done, (await refusal(knirv.node.info())).code]).toEqual([
    "interrupted",
    true,
    "closed",
  ]);
  expect((await open(user).nrn.balance("caller")).balance).toBe("999.999");
});

test("on a node, each party has only its own home: packages, models and events come over the network", async () => {
  const node = await servedHome();
  const [home, other] = [readyHome(), emptyHome()];
  const [solver, poster] = [open(home, { node: node.url }), open(other, { node: node.url })];
  await poster.wallet.create("poster");
  await Promise.all([solver.nrn.faucet(), poster.nrn.faucet()]);
  const problems = await solver.events.subscribe({ types: ["submit_problem"] });
  await poster.graph.post({ errorType: "too_small", bounty: "10", tests: [{ input: 2, output: 4 }] });
  await solver.mcp.register({ source: home.plugin("double", "export default (n) => 2 * n;") });
  await solver.skill.propose({ plugin: "double", problems: [(await problems.next()).value.txHash] });
  expect(await poster.validate.runAll()).toMatchObject([{ passed: true }]);
  expect((await solver.nrn.claim()).claimed).toBe("10");
  expect((await poster.skill.invoke({ skill: "double", input: 21 })).output).toBe(42);

  await solver.llm.register({ name: "tiny", version: "1.0.0", file: home.write("tiny.bin", "weights") });
  expect(readFileSync((await poster.llm.fetch("tiny")).file, "utf8")).toBe("weights");
  const waiting = problems.next();
  await solver.close();
  expect((await waiting).done).toBe(true);
});

test("a real server's sampling request reaches the model, with consent only", async () => {
  const [user, model] = [emptyHome(), await modelServer(["Paris"])];
  const knirv = open(user, { env: { ...user.env, ...model.env } });
  await knirv.server.add({ name: "ev", definition: { command: process.execPath, args: [EVERYTHING] } });
  const call = { server: "ev", tool: "trigger-sampling-request", input: { prompt: "Capital of France?" } };
  await Promise.allSettled([knirv.server.call(call)]);
  expect(model.bodies).toEqual([]);
  expect(JSON.stringify(await knirv.with({ yes: true }).server.call(call))).toContain("Paris");
  expect(model.lastTurn()).toContain("Capital of France?");
});
