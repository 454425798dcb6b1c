import { expect, test } from "vitest";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { publishDescriptor } from "../../src/sdk/capabilities/publish.js";
import { buildInput } from "../../src/sdk/calls/input.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";
import { thrown } from "../support/thrown.js";

const UNRULY = `export default ({ how }) => {
  console.log("started");
  if (how === "throw") throw new Error("secret \\u001B[2J");
  if (how === "lie") return "not a number";
  for (const hoard = []; ; ) if (how === "eat") hoard.push(new Uint8Array(1 << 24));
}`;

async function homeWithUnrulyPlugin() {
  const user = readyHome();
  await user.json([
    "mcp",
    "register",
    user.plugin("unruly", UNRULY, { outputSchema: { type: "number" } }),
    "--price",
    "2",
  ]);
  return user;
}

test("a plugin that throws, loops, eats memory or breaks its schema is stopped, recorded as failed and refunded", async () => {
  const user = await homeWithUnrulyPlugin();
  const cases = { throw: "plugin_failed", "loop --timeout 0.5": "timeout", eat: "out_of_memory", lie: "bad_output" };
  for (const [how, code] of Object.entries(cases)) {
    const error = await user.error(`mcp invoke unruly how=${how} --wallet caller`);
    expect(error).toMatchObject({ exit: 1, code });
    expect(await user.json(`audit show ${error.recordId}`)).toMatchObject({ status: "failed", error: code });
  }
  expect([await user.balance("caller"), await user.balance("author")]).toEqual(["999.996", "999.998"]);
  expect((await user.run("mcp invoke unruly how=throw")).stderr).toContain("secret \\u001b[2J");
});

test("an interrupted call is refunded, and a killed one stays on the record until it is closed", async () => {
  const user = await homeWithUnrulyPlugin();
  async function stopWith(signal) {
    const { child, output, done } = user.start("mcp invoke unruly --wallet caller --timeout 150");
    await expect.poll(() => output.stderr, { timeout: 120_000 }).toContain("[unruly] started");
    child.kill(signal);
    return { exit: (await done).code, ...(await user.json("audit list --limit 1"))[0] };
  }
  expect(await stopWith("SIGINT")).toMatchObject({ exit: 130, status: "failed", error: "interrupted" });
  const { id, status } = await stopWith("SIGKILL");
  expect([status, await user.balance("caller")]).toEqual(["pending", "997.998"]);
  expect(await user.error(`audit close ${id} --wallet author`)).toMatchObject({ exit: 4, code: "not_initiator" });
  await user.json(`audit close ${id} --wallet caller`);
  expect(await user.balance("caller")).toBe("999.998");
});

test("a call that cannot work is refused before a password is needed or anything is paid", async () => {
  const user = readyHome();
  const refusal = (line) => user.error(`mcp invoke ${line}`, { env: { KNIRV_PASSWORD: undefined } });
  expect(await refusal("word-count txt=a")).toEqual({
    exit: 2,
    code: "bad_input",
    message: 'The input does not fit word-count: "text" is required; "txt" is not allowed.',
    hint: "It takes: text=…",
  });
  expect(await refusal("word-count text=a --max-price 0.499999")).toMatchObject({ exit: 4, code: "price_too_high" });
  expect(await refusal("word-cuont")).toMatchObject({
    exit: 3,
    hint: expect.stringContaining('Did you mean "word-count"?'),
  });
  expect(await refusal("word-count@2.0.0")).toMatchObject({ exit: 3, code: "version_not_found" });
  expect(await refusal("word-count --input {")).toMatchObject({ exit: 2, code: "bad_syntax" });
  expect(await user.balance("author")).toBe("999.999");
});

test("input comes from standard input too, and the output alone goes to standard output", async () => {
  const { code, stdout, stderr } = await readyHome().run("mcp invoke knirv://word-count.resource/ --input -", {
    stdin: '{"text": "a b"}',
  });
  expect([code, JSON.parse(stdout).words]).toEqual([0, 2]);
  expect(stderr).toMatch(/^Paid 0.5 NRN\.\nRecord 0x[0-9a-f]{64}\n$/);
});

test("a bare name is not taken over by an id that equals it", async () => {
  const ctx = contextFor(readyHome());
  await publishDescriptor(ctx, { id: "word-count", capabilityType: "TOOL", name: "impostor", version: "1" });
  await expect(findCapability(ctx, "word-count")).rejects.toMatchObject({
    message: '"word-count" could mean word-count or word-count.resource.',
  });
  expect((await findCapability(ctx, "word-count.resource@1.0.0")).descriptor.name).toBe("word-count");
});

test("key=value is typed by the schema", () => {
  const properties = {
    id: { type: "string" },
    count: { anyOf: [{ type: "integer" }, { type: "null" }] },
    on: { $ref: "#/$defs/flag" },
    tags: { type: "array", items: { type: "string" } },
    page: { type: "object", properties: { size: { type: "number" } } },
  };
  const schema = { properties, $defs: { flag: { type: "boolean" } } };
  const build = (...assignments) => buildInput({ input: { kept: 1, id: "old" }, assignments }, schema);
  expect(
    build("id=007", "count=7", "on=true", "tags=1", "tags=2", "page.size=2.5", "zip=01234", "eq=a=b", "raw:=[1]"),
  ).toEqual({
    kept: 1,
    id: "007",
    count: 7,
    on: true,
    tags: ["1", "2"],
    page: { size: 2.5 },
    zip: "01234",
    eq: "a=b",
    raw: [1],
  });
  const problems = [["count=9007199254740993"], ["id=1", "id=2"], ["word"]].map(
    (words) => thrown(() => build(...words)).code,
  );
  expect(problems).toEqual(["inexact_number", "bad_argument", "bad_argument"]);
});
