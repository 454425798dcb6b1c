import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { emptyHome, readyHome } from "../support/home.js";
import { ROOT } from "../support/process.js";
import { openTerminal } from "../support/terminal.js";

test("help and the version need no home and make none", async () => {
  const user = emptyHome();
  expect((await user.run("--version")).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect((await user.run("--help")).stdout).toContain("Usage: knirv <command>");
  const help = await user.run("nrn transfer -h");
  expect(help.stdout).toMatch(/Usage: knirv nrn transfer <to> <amount>[^]*Examples:\n {2}knirv nrn transfer/);
  expect(await user.run("help nrn transfer")).toEqual(help);
  expect(existsSync(user.home)).toBe(false);
});

test.for([
  ["walet list", '"walet" is not a command of knirv.', 'Did you mean "knirv wallet"?'],
  ["balance", '"balance" is not a command of knirv.', 'Did you mean "knirv nrn balance"?'],
  ["audit list --limt=hunter2", "--limt is not an option of this command.", 'Did you mean "--limit"?'],
  ["audit list --limit 0", "--limit: It must be at least 1.", "Give a larger number."],
  ["audit list --status faild", '--status cannot be "faild".', 'Did you mean "failed"?'],
  ["audit verify r.json", "--key <verifierKey> is required.", "Usage: knirv audit verify <file> --key <verifierKey>"],
  ["nrn transfer bob", "<amount> is required.", "Usage: knirv nrn transfer <to> <amount>"],
  ["nrn balance a b", "There is 1 argument too many.", "Quote a value"],
  ["config get limits.timout", 'There is no setting "limits.timout".', 'Did you mean "limits.timeout"?'],
])("`%s` is a usage error that says what to do", async ([line, message, hint]) => {
  expect(await emptyHome().error(line)).toMatchObject({ exit: 2, message, hint: expect.stringContaining(hint) });
});

test("global options go anywhere, and an error without --json leaves standard output empty", async () => {
  const user = readyHome();
  expect(JSON.parse((await user.run("--wallet caller nrn --json balance")).stdout).balance).toBe("1000");
  expect(await user.run("mcp register missing")).toEqual({
    code: 3,
    stdout: "",
    stderr: `error: No such file or folder: ${user.folder}/missing\nCheck the path.\n`,
  });
});

test("a list is a table on a terminal and bare rows in a pipe, and a stranger's text stays text in both", async () => {
  const user = readyHome();
  const description = "a\tb\nc\u001B]0;owned\u0007 \u202E 世界".repeat(4);
  await user.json(["mcp", "register", user.plugin("evil", "export default () => 1", { description })]);
  const rows = (await user.run("mcp list")).stdout.trimEnd().split("\n");
  expect(rows.map((row) => row.split("\t").length)).toEqual([6, 6]);
  expect(rows[0]).toContain("a b c\\u001b]0;owned\\u0007 \\u202e 世界");
  expect((await user.json("mcp list"))[0].description).toBe(description);

  const terminal = openTerminal(user, ["mcp", "list"], { env: { NO_COLOR: "1" } });
  await terminal.exited;
  expect(terminal.raw()).not.toContain("\u001B");
  expect(terminal.text().split("\n")).toEqual([
    "ID                   VERSION  PRICE  USES  OWNER   DESCRIPTION",
    "evil.resource        1.0.0        0     0  author  a b c\\u001b]0;owned\\u0007 \\u…",
    "word-count.resource  1.0.0      0.5     0  author  Counts the words, characters…",
  ]);
});

test("a reader that closes the pipe causes no error", async () => {
  const { child, done } = readyHome().start("audit list");
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: "" });
});

test("settings keep comments and unknown keys, and a file that does not parse is never overwritten", async () => {
  const user = emptyHome();
  const path = user.write("home/settings.json", '{\n  // mine\n  "other": 1,\n}');
  await Promise.all(
    ["config set limits.timeout 60", "config set limits.memory 64", "init"].map((line) => user.json(line)),
  );
  expect((await user.run("config get limits.timeout")).stdout).toBe("60\n");
  expect(await user.json("config list")).toContainEqual(
    expect.objectContaining({ key: "limits.memory", value: 64, source: "file" }),
  );
  expect(readFileSync(path, "utf8")).toContain('// mine\n  "other": 1,');
  expect((await user.error("config set limits.timeout soon")).message).toBe(
    "limits.timeout: it must be a whole number from 1 to 86400.",
  );
  expect((await user.json("config unset limits.timeout")).value).toBe(30);

  user.write("home/settings.json", '{\n"wallet" "a"}');
  expect((await user.error("config set limits.timeout 5")).message).toBe(`${path}, line 2: a colon is expected.`);
  expect(readFileSync(path, "utf8")).toBe('{\n"wallet" "a"}');
});

test("the import check refuses an import that points up", () => {
  const user = emptyHome();
  user.write("src/ledger/a.ts", 'export const load = () => import("../sdk/b.js");');
  const { status, stderr } = spawnSync(process.execPath, [`${ROOT}scripts/check-imports.js`, `${user.folder}/src`], {
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, "src/ledger/a.ts imports ../sdk/b.js, which is in a higher layer\n"]);
});
