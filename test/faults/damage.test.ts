import { readFileSync, statSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDestination } from "../../src/cli/save-stream.js";
import { saveFile } from "../../src/cli/save.js";
import { toKnirvError } from "../../src/platform/errors.js";
import { setSetting } from "../../src/platform/settings.js";
import { explainSqlite } from "../../src/platform/sqlite.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { verifyNode } from "../../src/sdk/node/info.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { requestFaucet } from "../../src/sdk/nrn/faucet.js";
import { listWallets } from "../../src/sdk/wallet/list.js";
import { changePassword } from "../../src/sdk/wallet/manage.js";
import { contextFor } from "../support/context.js";
import { type Home, readyHome } from "../support/home.js";
import { thrown } from "../support/thrown.js";
import { visit } from "./inspect.js";
import { dice, IS_LONG } from "./plan.js";
import { snapshot } from "./snapshot.js";

const LEDGER = "networks/local/ledger.sqlite";
const call = (ctx) => invoke(ctx, { capability: "word-count", input: { text: "a" } });

const outcome = (user: Home, operation, overrides = {}) =>
  visit(user, operation, overrides).then(() => undefined, toKnirvError);

/** Cuts a file short at several lengths. At each, every operation must give `code` and leave the home alone. */
async function expectRefusedWhenCut(user: Home, name: string, code: string, operations, overrides = {}) {
  const [path, roll] = [join(user.home, name), dice(name)];
  const whole = readFileSync(path);
  for (const length of [
    0,
    1,
    whole.length - 3,
    ...Array.from({ length: IS_LONG ? 40 : 3 }, () => roll(whole.length - 3)),
  ]) {
    writeFileSync(path, whole.subarray(0, length));
    const before = snapshot(user.home);
    for (const operation of operations)
      expect(await outcome(user, operation, overrides), `${name} at ${length} bytes`).toMatchObject({ code });
    expect(snapshot(user.home)).toEqual(before);
  }
  writeFileSync(path, whole);
}

test("a truncated ledger is reported, and is neither written to nor started anew", async () => {
  const operations = [verifyNode, (ctx) => getBalance(ctx), (ctx) => requestFaucet(ctx, {}), call];
  await expectRefusedWhenCut(readyHome(), LEDGER, "database_damaged", operations);
});

test("so are a truncated wallet, agent key, node key and package", async () => {
  const user = readyHome();
  await user.json("udc issue bot --allow * --budget 9");
  const asBot = { choices: { agent: "bot" } };
  const reseal = (ctx) => changePassword(ctx, { name: "author", newPassword: "another password" });
  await expectRefusedWhenCut(user, "wallets/author.json", "wallet_damaged", [call, reseal]);
  await expectRefusedWhenCut(user, "agents/bot.json", "agent_damaged", [call], asBot);
  await expectRefusedWhenCut(user, "networks/local/node-key.json", "node_key_damaged", [call, verifyNode], asBot);
  const stored = Object.keys(snapshot(user.home)).find((name) => name.startsWith("packages/"))!;
  await expectRefusedWhenCut(user, stored, "package_altered", [call], asBot);
  expect(await outcome(user, call, asBot)).toBeUndefined();
});

test("one truncated wallet does not hide the others, and truncated settings are not overwritten", async () => {
  const user = readyHome();
  truncateSync(join(user.home, "wallets/author.json"), 200);
  expect(await visit(user, async (ctx) => listWallets(ctx).map(({ name }) => name))).toEqual(["caller"]);
  expect((await outcome(user, (ctx) => getBalance(ctx)))?.hint).toContain("knirv wallet use <name>");
  const settings = user.write("home/settings.json", '{ "limits": { "time');
  expect(await outcome(user, (ctx) => setSetting(ctx, "limits.timeout", 5))).toMatchObject({ code: "bad_syntax" });
  expect(readFileSync(settings, "utf8")).toBe('{ "limits": { "time');
});

test("a ledger with a spoilt page is valid or is called damaged, and never raises a bug", async () => {
  const [user, roll] = [readyHome(), dice("pages")];
  const path = join(user.home, LEDGER);
  const [whole, pages] = [readFileSync(path), statSync(path).size / 4096];
  for (let round = 0; round < (IS_LONG ? 400 : 12); round++) {
    // A page's header is at its start, and its rows are at its end.
    const at = 4096 * roll(pages) + (roll(3) === 0 ? roll(16) : 4095 - roll(300));
    writeFileSync(path, Buffer.from(whole).fill(roll(256), at, at + 1));
    for (const operation of [verifyNode, (ctx) => getBalance(ctx)]) {
      const error = await outcome(user, operation);
      expect(error?.kind ?? "unverified", `byte ${at}: ${error?.message}`).toBe("unverified");
    }
  }
});

test("damage that shows only while rows are being read is called damage too", () => {
  const error = Object.assign(new Error("database disk image is malformed"), { code: "ERR_SQLITE_ERROR" });
  expect(explainSqlite(error, "f")).toMatchObject({ code: "database_damaged" });
});

test("--force replaces no key and no ledger, even through a link", () => {
  const user = readyHome();
  const [ctx, before] = [contextFor(user), snapshot(user.home)];
  symlinkSync(join(user.home, "wallets/caller.json"), join(user.folder, "link"));
  for (const file of ["home/wallets/author.json", `home/${LEDGER}`, "link"]) {
    expect(thrown(() => saveFile(ctx, file, "text", { force: true })).code).toBe("own_file");
    expect(thrown(() => openDestination(ctx, file, true)).code).toBe("own_file");
  }
  expect(snapshot(user.home)).toEqual(before);
});

test("the command line shows damage as one error, with exit code 5", async () => {
  const user = readyHome();
  const path = join(user.home, LEDGER);
  truncateSync(path, 5000);
  const { code, stdout, stderr } = await user.run("nrn balance");
  expect([code, stdout, stderr.split("\n").length]).toEqual([5, "", 3]);
  expect(stderr).toContain(`error: ${path} is damaged`);
});
