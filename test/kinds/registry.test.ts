import { expect, test } from "vitest";
import { recordUriOf } from "../../src/protocol/uri.js";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { registerCapability, updateCapability } from "../../src/sdk/capabilities/register.js";
import { getNodeInfo } from "../../src/sdk/node/info.js";
import { fetchUri } from "../../src/sdk/uri/fetch.js";
import { market, refusal } from "../support/market.js";

test("only the owner updates, versions never change, and the latest is the default", async () => {
  const { publish, call, author, caller } = market();
  await publish({ name: "hi", template: "one", price: 1 });
  const next = { descriptor: { name: "hi", version: "2.0.0", template: "two" } };
  expect((await refusal(updateCapability(caller, next))).code).toBe("not_owner");
  expect((await updateCapability(author, next)).price).toBe("1");
  expect((await refusal(updateCapability(author, next))).code).toBe("version_exists");
  expect((await refusal(updateCapability(author, { source: "hi", price: "3" }))).hint).toMatch(/--version/);
  await updateCapability(author, { source: "hi@1.0.0", version: "1.0.1", price: "3" });
  const names = ["hi", "hi@1.0.0", "knirv://hi.prompt/@1.0.1", "KNIRV://HI.capability/?version=1.0.1"];
  const results = await Promise.all(names.map((name) => call(name)));
  expect(results.map(({ output, price }) => [output, price].flat().map(String).join(" "))).toEqual([
    "two 1",
    "one 1",
    "one 3",
    "one 3",
  ]);
});

test("a plugin backs a tool, by its folder or by its id, and is updated as that tool", async () => {
  const { user, publish, call, author, caller, lastRecord } = market();
  const source = user.plugin("twice", "export default ({ n }) => 2 * n");
  await registerCapability(author, { source, type: "TOOL" });
  user.plugin("twice", "export default ({ n }) => n + n + 1", { version: "1.1.0" });
  expect((await updateCapability(author, { source })).id).toBe("twice.tool");
  expect((await call("twice", { n: 2 })).output).toBe(5);
  expect((await lastRecord()).interactionType).toBe("TOOL_INVOCATION");

  await publish({ name: "counter", executionPointer: "word-count.resource" });
  expect((await call("counter", { text: "a b" })).output.words).toBe(2);
  await registerCapability(caller, { descriptor: { name: "free-ride", executionPointer: "word-count.resource" } });
  expect((await refusal(call("free-ride", { text: "a" }))).code).toBe("not_callable");
});

test("a descriptor reads the same however it was saved, and a slip is named", async () => {
  const { user, publish, call } = market();
  const files = {
    "a.json": '\uFEFF{\r\n// a note\r\n"name": "a", "version": "1.10", "template": "é\\n{{x}}",\r\n}\r\n',
    "b.yml": Buffer.from("\uFEFFname: b\r\nversion: 1.10\r\ntemplate: |-\r\n  é\r\n  {{x}}\r\n", "utf16le"),
    "c.yaml": "name: c\nversion: 1.10\ntemplateFile: c.txt\n",
  };
  user.write("c.txt", "\uFEFFé\r\n{{x}}");
  for (const [file, content] of Object.entries(files)) {
    const { id, version } = await publish(user.write(file, content));
    expect([version, (await call(id, { x: "1" })).output]).toEqual(["1.10", "é\n1"]);
  }
  for (const [content, problem] of [
    ["name: x\n  template: y\n", /bad.yaml, line 1: /],
    ["name: x\ntempalte: y\n", /"tempalte" is not a known field/],
    ["name: x\ntemplate: y\ngasFeeNRN: 9007199254740993\n", /line 3: the number 9007199254740993 cannot be kept/],
    ["name: x\ntemplate: y\nprice: 0.0000001\n", /is not an amount/],
    ["name: x\ntype: memory\ntemplate: y\n", /a MEMORY_SERVICE has no "template"/],
    ["name: x\ntype: tool\ninputSchema: {type: strnig}\n", /"inputSchema.type" must be one of/],
    ["name: x\ntype: tool\napiKey: abc\n", /would be public/],
    ["name: x\nid: x.external\ntemplate: y\n", /never in the registry/],
    ["name: x\n", /does not say what it is/],
  ])
    expect((await refusal(publish(user.write("bad.yaml", content)))).message).toMatch(problem);
});

test("the Go CLI's names work", async () => {
  const { user, balance } = market();
  const folder = user.plugin("echo", "export default (input) => input");
  const flags = [
    "--type",
    "RESOURCE",
    "--plugin",
    folder,
    "--location-hint",
    "https://a.invalid/e,ipfs://bafy",
    "--fee",
    "2000",
  ];
  await user.json([
    "mcp",
    "capability",
    "register",
    "--descriptor",
    '{"name":"Echo Two"}',
    ...flags,
    "--wallet",
    "caller",
  ]);
  expect(await balance()).toBe("999.998");
  expect(await user.json("mcp capability info --id echo-two.resource")).toMatchObject({
    kind: "PLUGIN",
    descriptor: { schema: { locationHints: ["https://a.invalid/e", "ipfs://bafy"] } },
  });
  expect(await user.json("mcp capability list --type resource --owner caller")).toHaveLength(1);
  expect((await user.json('mcp invoke --id echo-two.resource --params {"a":1} b=2')).output).toEqual({ a: 1, b: 2 });
});

test("a URI leads to its capability, record, account or chain, and to no look-alike", async () => {
  const { publish, author, user } = market();
  const { uri, recordId, owner } = await publish({ name: "my_notes", type: "memory" });
  const { chainId } = await getNodeInfo(author);
  for (const form of [uri, "knirv://my_notes.memory/", `${uri}@1.0.0`, `knirv://tool/${recordId}`])
    expect((await fetchUri(author, form)).id).toBe("my_notes.memory_service");
  for (const form of [recordUriOf(recordId), `knirv://${recordId}.mcpcontext/`])
    expect((await fetchUri(author, form)).id).toBe(recordId);
  expect((await fetchUri(author, `knirv://${owner}.nrn/`)).address).toBe(owner);
  expect((await fetchUri(author, `knirv://${chainId}.chain/`)).chainId).toBe(chainId);
  expect((await refusal(fetchUri(author, "knirv://other.chain/"))).kind).toBe("not_found");
  await publish({ name: "knirv://bank.tool/", template: "x" });
  expect((await refusal(findCapability(author, "knirv://bank.tool/"))).kind).toBe("not_found");
  expect((await user.json("uri parse KNIRV://ABC.tool?b=1&a=2")).canonical).toBe("knirv://abc.tool/?a=2&b=1");
});
