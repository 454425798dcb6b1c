import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND_TREE } from "../../src/cli/commands/ai/tree.js";
import { suggestCommand } from "../../src/sdk/ai/suggest.js";
import { createMask } from "../../src/wallet/mask.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { PASSWORD } from "../support/process.js";
import { openTerminal } from "../support/terminal.js";
import { modelServer } from "./model-server.js";

const suggestion = (...argv: string[]) => ({ explanation: "This does it.", argv });
const PAY = suggestion("nrn", "transfer", "caller", "2.5");

test("ask runs a command only with consent, and does not pass the consent on", async () => {
  const user = readyHome();
  const { env } = await modelServer([PAY, PAY, suggestion("wallet", "remove", "caller")], "anthropic");
  expect(await user.error(["ask", "pay caller"], { env })).toMatchObject({
    exit: 4,
    message: "Your consent is needed to run `knirv nrn transfer caller 2.5`.",
  });
  expect(await user.json(["ask", "pay caller", "--yes"], { env })).toHaveProperty("txHash");
  expect(await user.error(["ask", "drop caller", "--yes"], { env })).toMatchObject({
    exit: 4,
    code: "consent_required",
  });
  expect(await user.balance("caller")).toBe("1002.5");
});

test("in the shell, ? asks, and the command runs once it is confirmed", async () => {
  const server = await modelServer([suggestion("nrn", "balance", "caller")]);
  const terminal = openTerminal(readyHome(), ["shell"], { env: server.env });
  await terminal.waitFor("author");
  terminal.type("? what's caller got\r");
  await terminal.waitFor("run `knirv nrn balance caller`?");
  terminal.type("y\r");
  await terminal.waitFor(/1,?000 NRN/);
  expect(server.lastTurn()).toBe("what's caller got");
});

test.for([
  [["nrn", "mint", "5"], "mint"],
  [["nrn", "transfer", "bob"], "amount"],
  [["nrn", "balance", "--loud"], "--loud"],
  [["wallet", "remove", "bob", "-y"], "Only the user may give --yes"],
  [["wallet", "import", "x", "--private-key", "00"], "or a secret"],
  [["nrn", "balance", "bob\u001b[2K"], "no line break or control character"],
  [["shell"], "not a command to propose"],
  [["nrn"], "not a command to propose"],
])("the model is told what is wrong with %j, and tries again", async ([argv, complaint]) => {
  const server = await modelServer([{ ...PAY, argv }, `Sure:\n\`\`\`json\n${JSON.stringify(PAY)}\n\`\`\``]);
  const result = await suggestCommand(contextFor(undefined, { env: server.env }), COMMAND_TREE, { request: "pay" });
  expect(result).toMatchObject({ argv: PAY.argv, attempts: 2 });
  expect(server.lastTurn()).toContain(complaint);
  expect(server.bodies[0].messages[0].content).toContain("knirv nrn transfer <to> <amount>");
});

test("a model that never gives JSON is given up on", async () => {
  const server = await modelServer(["I would rather chat."]);
  const error = await refusal(
    suggestCommand(contextFor(undefined, { env: server.env }), COMMAND_TREE, { request: "pay" }),
  );
  expect(error.message).toBe("test-model gave no usable answer in 3 attempts. The reply holds no JSON object.");
  expect(server.bodies).toHaveLength(3);
});

test("a record's id is hidden from the model, as a key would be, and comes back in the command", async () => {
  const id = `0x${"5f".repeat(32)}`;
  const server = await modelServer([suggestion("audit", "show", "<hidden-1>")]);
  const { argv } = await suggestCommand(contextFor(undefined, { env: server.env }), COMMAND_TREE, {
    request: `show ${id}, then ${PASSWORD}`,
  });
  expect([argv, server.lastTurn()]).toEqual([["audit", "show", id], "show <hidden-1>, then <hidden-2>"]);
});

test.for([
  ["import zoo zoo zoo zoo zoo zoo zoo zoo zoo zoo zoo wrong", "zoo"],
  [`the key ${"ab".repeat(32)}`, "abab"],
  ["my password is hunter2", "hunter2"],
  ['{"api_key": "two words"}', "words"],
  ["--header 'Authorization: Bearer abcdefgh12'", "abcdefgh12"],
  ["https://me:hunter2@example.com/", "hunter2"],
  ["use plain-looking-value", "plain-looking-value"],
])("the secret in %j is hidden", ([text, secret]) => {
  const mask = createMask({ SHOP_TOKEN: "plain-looking-value" });
  const hidden = mask.hide(text);
  expect(hidden).not.toContain(secret);
  expect(mask.reveal(hidden)).toBe(text);
});

test("explain sends the last error without its secrets, and runs nothing", async () => {
  const user = readyHome();
  const server = await modelServer([suggestion("wallet", "create", "fresh")]);
  expect(await user.error("explain", server)).toMatchObject({ exit: 3, code: "no_last_error" });
  const failure = await user.error(["wallet", "import", "fresh", "--private-key", 'it\'s "odd"', "hunter2"]);
  expect(await user.error("explain")).toMatchObject({ code: "no_ai_provider" });
  expect(await user.json("explain", server)).toMatchObject({
    failure: { code: failure.code },
    command: "knirv wallet create fresh",
  });
  expect(server.lastTurn()).toContain("$ knirv wallet import fresh --private-key");
  expect(server.lastTurn() + readFileSync(`${user.home}/cache/last-error.json`, "utf8")).not.toMatch(/odd|hunter2/);
  expect(await user.json("wallet list")).toHaveLength(2);
});

test("keeping an error makes no home, and cannot change how a command fails", async () => {
  const user = emptyHome();
  expect((await user.error("nonsense")).exit).toBe(2);
  expect(existsSync(user.home)).toBe(false);
  user.write("home/cache", "a file where the folder belongs");
  expect((await user.error("nonsense")).exit).toBe(2);
});
