import { existsSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createSigner } from "../../src/protocol/signature.js";
import { deriveKey } from "../../src/wallet/mnemonic.js";
import { emptyHome, readyHome } from "../support/home.js";
import { PASSWORD } from "../support/process.js";
import { openTerminal } from "../support/terminal.js";

const PHRASE = /(?:\b[a-z]{3,8}\s+){23}[a-z]{3,8}\s*$/;
const noPassword = { env: { KNIRV_PASSWORD: undefined } };

test("on a terminal, the password is asked for twice and hidden, and the phrase shown restores the wallet", async () => {
  const user = emptyHome();
  const terminal = openTerminal(user, ["wallet", "create", "alice"]);
  for (const question of ["Choose a password", "Type it again"]) {
    await terminal.waitFor(question);
    terminal.type("hunter two\r");
  }
  expect(await terminal.exited).toBe(0);
  expect(terminal.raw()).not.toContain("hunter");
  const phrase = PHRASE.exec(terminal.text())[0].split(/\s+/).join(" ");
  expect(createSigner(deriveKey(phrase, 0)).address).toBe((await user.json("wallet show")).address);
  await user.json("nrn transfer alice 1 --password-stdin", { stdin: "hunter two\n" });
});

test("a wrong password can be typed again, and Ctrl-C at the prompt exits 130", async () => {
  const terminal = openTerminal(readyHome(), ["nrn", "transfer", "caller", "1"]);
  await terminal.waitFor("Password for wallet author");
  terminal.type("wrong\r");
  await terminal.waitFor(/That is not the password\.\n.*Password for wallet author/);
  terminal.type("\u0003");
  expect(await terminal.exited).toBe(130);
});

test("the phrase reaches a pipe or --json only when asked for, and the file never", async () => {
  const user = emptyHome();
  const { stdout, stderr } = await user.run("wallet create a");
  expect(stdout).toMatch(/^Address\tknirv1\w+\nBalance\t1000 NRN\n$/);
  expect(stderr).not.toMatch(PHRASE);
  expect(Object.keys(await user.json("wallet new b"))).toEqual(["name", "address", "balance"]);
  const { mnemonic } = await user.json("wallet create c --show-mnemonic");
  const file = join(user.home, "wallets/c.json");
  expect(mnemonic).toMatch(PHRASE);
  expect(readFileSync(file, "utf8")).not.toContain(mnemonic.slice(0, 20));
  expect([statSync(file).mode & 0o777, statSync(user.home).mode & 0o777]).toEqual([0o600, 0o700]);
});

test("a wallet is never overwritten, even in a race", async () => {
  const user = emptyHome();
  const results = await Promise.all([1, 2, 3].map(() => user.run("wallet create same --json")));
  expect(results.map(({ code }) => code).toSorted((a, b) => a - b)).toEqual([0, 2, 2]);
  expect((await user.json("wallet show same")).address).toBe(
    JSON.parse(results.find(({ code }) => code === 0).stdout).address,
  );
  expect((await user.error("wallet create SAME")).code).toBe("wallet_exists");
  expect((await user.error("wallet create ../up")).code).toBe("bad_wallet_name");
});

test("without a terminal nothing prompts, and the error names the flag", async () => {
  const [fresh, user] = [emptyHome(), readyHome()];
  expect(await fresh.error("wallet create a", noPassword)).toMatchObject({
    exit: 2,
    hint: expect.stringContaining("--password-file"),
  });
  expect(existsSync(fresh.home)).toBe(false);
  expect(await user.error("nrn transfer caller 1", noPassword)).toMatchObject({
    exit: 4,
    hint: expect.stringContaining("--password-file"),
  });
  expect(await user.error("nrn transfer caller 1", { env: { KNIRV_PASSWORD: "wrong" } })).toMatchObject({
    exit: 4,
    code: "wrong_password",
  });
  await user.json(
    ["nrn", "transfer", "caller", "1", "--password-file", user.write("pw", `${PASSWORD}\r\n`)],
    noPassword,
  );
});

test("the first wallet is the default, then `use`, then the variable, then the flag", async () => {
  const user = readyHome();
  await user.json("wallet create aaron");
  const current = async (flags = "", env = {}) => (await user.json(`wallet show${flags}`, { env })).name;
  expect(await current()).toBe("author");
  await user.json("wallet use caller");
  const env = { KNIRV_WALLET: "aaron" };
  expect([await current(), await current("", env), await current(" --wallet author", env)]).toEqual([
    "caller",
    "aaron",
    "author",
  ]);
});

test("a damaged wallet is named, hides no other, and does not make another the default", async () => {
  const user = readyHome();
  truncateSync(join(user.home, "wallets/author.json"), 100);
  const { code, stdout, stderr } = await user.run("wallet list");
  expect([code, stdout.split("\t")[0]]).toEqual([0, "caller"]);
  expect(stderr).toContain("author.json is damaged");
  expect(await user.error("nrn transfer caller 1")).toMatchObject({ exit: 5, code: "wallet_damaged" });
});
