import { expect, test } from "vitest";
import { parseCondition } from "../../src/protocol/condition.js";
import { lookUp } from "../../src/protocol/placeholders.js";
import { parseProcedure } from "../../src/protocol/procedure.js";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { describeRecord } from "../../src/sdk/audit/records.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { updateCapability } from "../../src/sdk/capabilities/register.js";
import { describeProcedure } from "../../src/sdk/procedures/describe.js";
import { removeWallet } from "../../src/sdk/wallet/manage.js";
import { market, refusal } from "../support/market.js";
import { ROOT } from "../support/process.js";
import { thrown } from "../support/thrown.js";

const DATA = { n: 5, s: "a || b", list: [1, "x"], none: [], zero: 0 };

test.for([
  ["n > 4 && n <= 5", true],
  ["{{ n }} == 5", true],
  ["{{n != 5}}", false],
  ["n == '5'", false],
  ["s > 4", false],
  ["s == 'a || b'", true],
  ["zero || none || gone", false],
  ["n || zero && zero", true],
  ["!(n || zero) || list[1] == 'y'", false],
  ["list contains 'x' && list.length == 2 && gone == null", true],
  ["constructor || s.trim", false],
])("%s is %s", ([text, expected]) => {
  expect(parseCondition(text).holds((path) => lookUp(DATA, path))).toBe(expected);
});

test.for(["n >", "n = 5", "(n", "n 5", "f(n)", "s == 'a", "'{{s}}' == 'a'"])("%s is no condition", (text) => {
  expect(thrown(() => parseCondition(text)).code).toBe("bad_procedure");
});

const step = (name: string, more = {}) => ({ name, action: "say", parameters: { it: name }, ...more });

test.for([
  [[step("a"), step("b", { on_failure: "a" })], "its steps form a cycle: a → b → a"],
  [[step("a", { on_success: "a" })], "its steps form a cycle: a → a"],
  [[step("a"), step("a")], 'two steps are called "a"'],
  [[step("a", { on_success: "z" })], 'the on_success of "a" is "z", which is not a step'],
  [[step("a", { onFailure: "end" })], '"steps.0.onFailure" is not a known field'],
  [[step("a", { condition: "steps.b.output" }), step("b")], '"a" reads steps.b.output, but no step "b" runs before it'],
  [[step("a", { parameters: { x: "{{env.HOME}}" } })], '"a" reads env.HOME, but there is no parameter "env"'],
])("a wrong procedure is refused: %#", ([steps, problem]) => {
  expect(thrown(() => parseProcedure({ steps }, "p")).message).toBe(`p: ${problem as string}.`);
});

async function withSteps() {
  const world = market();
  await world.publish({ name: "say", template: "{{it}}", price: 1, parameters: { properties: { it: {} } } });
  await world.publish({ name: "dear", template: "dear", price: 10 });
  const fails = world.user.plugin(
    "maybe",
    'export default ({ fail }) => { if (fail) throw new Error("no"); return 1 }',
  );
  await world.publish(undefined, { source: fails, price: "2" });
  return world;
}

test("branches are followed, the most that it can cost is exact, and the steps are linked", async () => {
  const { publish, call, balance, caller } = await withSteps();
  const steps = [
    { name: "try", type: "tool", action: "maybe", parameters: { fail: "{{fail}}" }, on_failure: "recover" },
    step("then", { parameters: { it: "got {{steps.try.output}} {{params.note}}" } }),
    step("never", { action: "dear", condition: "steps.try.output > 1" }),
    step("recover", { parameters: { it: "{{steps.try.error}}" } }),
  ];
  await publish({ name: "p", price: 0.5, steps, parameters: [{ name: "fail", type: "bool" }, { name: "note" }] });
  expect(await describeProcedure(caller, "p")).toMatchObject({ maxPrice: "13.5", maxFees: "0.004", maxCost: "13.504" });
  expect((await refusal(call("p", {}, { maxPrice: "13.4" }))).message).toMatch(/p.tool can cost 13.5 NRN/);

  const good = await call("p", { fail: false, note: "{{steps.try.status}}" });
  expect(caller.said).toContain("p.tool costs at most 13.504 NRN, of which 0.004 NRN is fees.");
  expect(good).toMatchObject({ output: "got 1 {{steps.try.status}}", totalPrice: "3.5" });
  expect(good.steps.map(({ status }) => status)).toEqual(["success", "success", "skipped"]);
  expect(await balance()).toBe("996.497");
  const bad = await call("p", { fail: true });
  expect(bad).toMatchObject({ output: "plugin_failed", totalPrice: "1.5" });
  expect(await describeRecord(caller, good.recordId)).toMatchObject({
    interactionType: "PROCEDURE_RUN",
    steps: ["try", "then"].map((name, at) => ({
      id: good.steps[at].recordId,
      details: { procedure: good.recordId, step: name },
    })),
  });
});

test("a failed step ends the run: what succeeded stays paid, and the rest is refunded", async () => {
  const { publish, call, balance } = await withSteps();
  await publish({
    name: "inner",
    price: 3,
    steps: [step("a"), step("b", { action: "maybe", parameters: { fail: true } }), step("c")],
  });
  await publish({ name: "outer", price: 4, steps: [step("in", { action: "inner", parameters: {} })] });
  const error = await refusal(call("outer"));
  expect(error.message).toMatch(/^The step "in" failed: The step "b" failed: The plugin failed/);
  expect(error.details.steps).toMatchObject([{ name: "in", status: "failed", price: "1" }]);
  expect(await balance()).toBe("998.996");
});

test("steps are pinned, and procedures cannot call each other in a ring", async () => {
  const { publish, call, author } = await withSteps();
  await publish({ name: "a", steps: [step("s")] });
  await publish({ name: "b", steps: [step("s", { action: "a@latest", parameters: {} })] });
  await updateCapability(author, { source: "say", version: "2.0.0", price: "500" });
  expect((await call("b")).totalPrice).toBe("1");
  const ring = { name: "a", version: "2.0.0", steps: [step("s", { action: "b" })] };
  expect((await refusal(updateCapability(author, { descriptor: ring }))).message).toBe(
    "A procedure would call itself: a.tool → b.tool → a.tool.",
  );
  expect((await refusal(publish({ name: "c", steps: [step("s", { action: "c" })] }))).code).toBe("procedure_cycle");
});

test("an agent's certificate must allow every step before any is paid for", async () => {
  const { publish, caller, balance } = await withSteps();
  await publish({ name: "p", steps: [step("a"), step("b", { action: "dear" })] });
  const run = (agent) => invoke({ ...caller, choices: { agent } }, { capability: "p" });
  await issueCertificate(caller, { agent: "narrow", allow: ["p", "say"], budget: "20", expires: "1h" });
  await issueCertificate(caller, { agent: "wide", allow: ["*"], budget: "20", expires: "1h" });
  expect((await refusal(run("narrow"))).message).toMatch(/does not let it call dear.prompt/);
  expect(await balance()).toBe("999.998");
  expect((await run("wide")).totalPrice).toBe("11");
});

test("a stranger's procedure needs consent, once, to reach the caller's memory", async () => {
  const { publish, call, caller } = market();
  await publish({ name: "notes", type: "memory" });
  await publish({ name: "p", steps: [{ name: "read", action: "notes" }] });
  const consenting = { ...caller, choices: { ...caller.choices, yes: true } };
  await removeWallet(consenting, "author");
  expect((await refusal(call("p"))).message).toMatch(
    /consent is needed to let p.tool@1.0.0, by knirv1\w+, use notes.memory_service/,
  );
  await invoke(consenting, { capability: "p" });
  expect((await call("p")).output).toEqual({ entities: [], relations: [] });
});

test("the examples run from the command line", async () => {
  const { user, publish } = market();
  for (const name of ["summarise", "weather", "cities", "notes"])
    await publish(`${ROOT}examples/capabilities/${name}.yaml`);
  await user.json(["mcp", "procedure", "register", `${ROOT}examples/capabilities/brief.yaml`]);
  expect((await user.json("mcp procedure list")).map(({ id }) => id)).toEqual(["brief.tool"]);
  const { stdout, stderr } = await user.run(["mcp", "procedure", "run", "brief", "text=to be or not"]);
  expect(JSON.parse(stdout)).toEqual({ words: 4, prompt: "Summarise this in at most 3 words:\n\nto be or not\n" });
  expect(stderr).toMatch(/^brief.tool costs at most 0.603 NRN.*\ncount: success, 0.5 NRN, 0x.*\nask: .*\nPaid 0.6 NRN/);
});
