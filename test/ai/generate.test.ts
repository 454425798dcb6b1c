import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { generatePlugin } from "../../src/sdk/ai/generate-plugin.js";
import { generateProcedure } from "../../src/sdk/ai/generate-procedure.js";
import { checkPaths } from "../../src/sdk/ai/generated.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { market, refusal } from "../support/market.js";
import { thrown } from "../support/thrown.js";
import { modelServer, stream } from "./model-server.js";

const manifest = { name: "double", version: "1.0.0", runtime: "js", main: "index.js" };
const tests = [
  { name: "two", input: { n: 2 }, output: 4 },
  { name: "three", input: { n: 3 }, output: 6 },
];
const plugin = (body: string) => ({ manifest, files: { "index.js": `export default ({ n }) => ${body};` }, tests });
const GOOD = plugin("2 * n");

test("a plugin that fails its tests goes back to the model, and the one that passes is written but not registered", async () => {
  const user = readyHome();
  const server = await modelServer([plugin("n * n"), GOOD], "anthropic");
  const result = await user.json(
    ["mcp", "generate", "plugin", "--description", "Doubles n", "--model", "bigger"],
    server,
  );
  expect(result).toMatchObject({
    folder: `${user.folder}/double`,
    files: ["index.js", "knirv-plugin.json", "tests.json"],
    attempts: 2,
    model: "bigger",
  });
  expect(server.lastTurn()).toContain("Test three failed: it gave 9, not 6");
  expect((await user.json("mcp list")).map(({ name }) => name)).toEqual(["word-count"]);
  expect(await user.json("validate try double --tests double/tests.json")).toMatchObject([
    { passed: true },
    { passed: true },
  ]);
});

test.for([
  ["wrong code", plugin("0"), "it gave 0"],
  ["code that does not parse", plugin("("), "SyntaxError"],
  ["a path out of the folder", { ...GOOD, files: { ...GOOD.files, "../outside.js": "" } }, "not a plain, unique path"],
  ["a name that is a path", { ...GOOD, manifest: { ...manifest, name: "../up" } }, "lower-case letters"],
  ["a permission", { ...GOOD, manifest: { ...manifest, permissions: { env: ["HOME"] } } }, "no permissions"],
  ["a native program", { ...GOOD, manifest: { ...manifest, runtime: "process" } }, "runtime"],
  ["tests that expect nothing", { ...GOOD, tests: [{ input: {} }, { input: { n: 1 } }] }, "each with its exact output"],
  [
    "a reply that is cut short",
    (response, events) => stream(response, events(JSON.stringify(GOOD), "length")),
    "cut off",
  ],
])("nothing is written for %s", async ([, reply, complaint]) => {
  const user = emptyHome();
  const server = await modelServer([reply]);
  const error = await refusal(
    generatePlugin(contextFor(user, { env: { ...user.env, ...server.env } }), {
      description: "Doubles n",
      output: "out",
      attempts: 2,
    }),
  );
  expect(error).toMatchObject({ code: "ai_failed", message: expect.stringContaining(complaint) });
  expect(server.bodies).toHaveLength(2);
  expect(readdirSync(user.folder).filter((name) => name !== "home")).toEqual([]);
});

test.for([["/abs.js"], ["a/../../b.js"], ["a\\b.js"], ["C:b.js"], [".git/config"], ["a.js", "A.js"], ["a", "a/b.js"]])(
  "the paths %j are refused",
  (paths) => {
    expect(thrown(() => checkPaths(paths)).code).toBe("wrong_reply");
  },
);

test("a folder that is in use is refused before the model is asked", async () => {
  const user = emptyHome();
  user.write("out/mine.txt", "mine");
  const server = await modelServer([GOOD]);
  const error = await refusal(
    generatePlugin(contextFor(user, { env: server.env }), { description: "Doubles n", output: "out" }),
  );
  expect([error.code, server.bodies]).toEqual(["folder_not_empty", []]);
});

test("a procedure is tried on the real plugins at no cost, and can then be registered and called", async () => {
  const { user, author, publish, call, balance } = market();
  const procedure = (action: string) => ({
    procedure: {
      name: "tally",
      version: "1.0.0",
      parameters: [{ name: "text", type: "string", required: true }],
      steps: [{ name: "count", action, parameters: { text: "{{params.text}}" } }],
      output: { total: "{{steps.count.output.words}}" },
    },
    tests: [
      { input: { text: "a b" }, output: { total: 2 } },
      { input: { text: "a" }, output: { total: 1 } },
    ],
  });
  const server = await modelServer([procedure("imaginary.tool"), procedure("word-count.resource")]);
  const result = await generateProcedure(
    { ...author, env: { ...user.env, ...server.env } },
    { description: "Counts the words" },
  );
  expect(result).toMatchObject({ name: "tally", attempts: 2, standIns: [] });
  expect(server.bodies[0].messages[0].content).toContain('"id":"word-count.resource"');
  expect([await balance("author"), existsSync(`${result.folder}/tests.json`)]).toEqual(["999.999", true]);
  await publish(`${result.folder}/procedure.json`);
  expect((await call("tally", { text: "x y z" })).output).toEqual({ total: 3 });
});
