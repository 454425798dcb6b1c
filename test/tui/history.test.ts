import { readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { command } from "../../src/cli/command.js";
import { ROOT } from "../../src/cli/commands/index.js";
import { scanWords } from "../../src/cli/scan.js";
import { unlockSigner } from "../../src/sdk/wallet/unlock.js";
import { openHistory } from "../../src/tui/session/history.js";
import { wordsOf } from "../../src/tui/session/lines.js";
import { mayHoldSecret } from "../../src/tui/session/secrets.js";
import { createWalletLock } from "../../src/tui/session/wallet-lock.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";

const login = command({ options: { pin: { help: "", value: "pin", secret: true } }, examples: ["x"], run() {} });
const root = {
  ...ROOT,
  commands: { ...ROOT.commands, login: { summary: "", load: async () => ({ default: login }) } },
};
const isKeptOut = async (line: string) => mayHoldSecret(line, await scanWords(wordsOf(line, "/h"), root));
const HEX = "4c0883a69102937d6231471b5dbb6204fe5129617082792ae468d01a3f362318";

test.for([
  "login --pin 1234",
  "login --pin=1234",
  "hunter2",
  "correct horse battery staple",
  "network legal winner thank year wave sausage worth useful legal winner thank",
  'mcp invoke x text="legal winner thank year wave sausage worth usefull legal winner thank yellow"',
  "wallet create bob hunter2",
  "wallet create bob --password hunter2",
  `wallet import ${HEX}`,
  "mcp add s --env A=b -- server",
  "mcp add s --header 'X-Thing: b' https://example.com",
  "mcp add s -- server --api-key abc",
  "mcp add s https://example.com/mcp?access_token=abc",
  "nrn balance --node https://me:pw@example.com",
  "mcp invoke x apiKey=abc",
  "mcp invoke x DB_PASSWORD=abc",
  'mcp invoke x --input {"password": "abc"}',
  "mcp invoke x text=sk-aaaaaaaaaaaaaaaaaaaa",
  "mcp invoke x text=Zk3Jd8sLq0PxV7mNb2Rt9YwC",
])("history never has: %s", async (line) => {
  expect(await isKeptOut(line)).toBe(true);
});

test.for([
  'mcp invoke word-count text="to be or not to be, that is the question" max_tokens=5 author=me',
  `audit show 0x${HEX}`,
  "nrn transfer knirv1k5y4u63j6wl9hsuk54x9ae2q7d9f4fvvm3c6j7 5 --password-file pw.txt",
  "mcp register ../some-long-folder-name/examples/word-count --price 0.5",
  "wallet lst",
  "help",
])("history keeps: %s", async (line) => {
  expect(await isKeptOut(line)).toBe(false);
});

test("two shells share a private history, which keeps its newest lines once each", async () => {
  const user = emptyHome();
  user.write("home/settings.json", { shell: { history: 3 } });
  const ctx = contextFor(user);
  const [first, second] = [openHistory(ctx, ctx.ui.warn), openHistory(ctx, ctx.ui.warn)];
  for (const line of ["a", "b", "c"]) await first.add(line);
  for (const line of ["b", "d\ne"]) await second.add(line);
  expect(openHistory(ctx, ctx.ui.warn).lines()).toEqual(["c", "b", "d\ne"]);
  expect(statSync(`${user.home}/history.json`).mode & 0o777).toBe(0o600);
});

test("a history file that is not ours is reported once and left alone", async () => {
  const user = emptyHome();
  const path = user.write("home/history.json", '{"format":"knirv.history.v9"}');
  const ctx = contextFor(user);
  const history = openHistory(ctx, ctx.ui.warn);
  await history.add("a");
  await history.add("b");
  expect([history.lines(), readFileSync(path, "utf8")]).toEqual([["a", "b"], '{"format":"knirv.history.v9"}']);
  expect(ctx.said).toEqual([expect.stringContaining("is not a history file")]);
});

test("a key press after a long sleep locks the wallet, and does not keep it open", async () => {
  let now = 0;
  const ctx = contextFor(readyHome(), { now: () => now });
  const lock = createWalletLock(ctx);
  const stop = lock.lockWhenIdle(() => undefined);
  const { address } = await unlockSigner({ ...ctx, resources: lock.resources });
  const stateAt = (seconds: number) => ((now = seconds * 1000), lock.touch(), lock.isUnlocked(address));
  expect([stateAt(299), stateAt(598), stateAt(898)]).toEqual([true, true, false]);
  stop();
  const unattended = { ...ctx, resources: lock.resources, givenPassword: async () => undefined };
  await expect(unlockSigner(unattended)).rejects.toMatchObject({ code: "password_required" });
});
