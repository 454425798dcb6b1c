import { expect, test } from "vitest";
import { emptyHome, readyHome } from "../support/home.js";
import { PASSWORD } from "../support/process.js";

test("piped input runs as a script, and stops at the first failure with its exit code", async () => {
  const user = readyHome();
  user.write("password.txt", PASSWORD);
  const stdin = [
    "\uFEFF# Windows wrote this",
    'knirv mcp invoke word-count text="one',
    'two" --json',
    "",
    "nrn balance",
    "mcp info missing",
    "nrn transfer author 5",
  ].join("\r\n");
  const { code, stdout, stderr } = await user.run("shell --wallet caller --password-file password.txt", {
    stdin,
    env: { KNIRV_PASSWORD: undefined },
  });
  expect([code, stderr]).toEqual([3, expect.stringMatching(/^error: .*missing[^]*stopped at line 6\.\n$/)]);
  expect(stdout).toMatch(/"lines": 2[^]*999\.499/);
  expect(await user.balance("caller")).toBe("999.499");
});

test.for([
  ["config get limits.timeout\nexit 7\nnonsense", 7, "30\n"],
  [Buffer.from("\uFEFFconfig get limits.timeout\r\nconfig get limits.memory\r\n", "utf16le"), 0, "30\n256\n"],
  ["config get 'limits.timeout", 2, ""],
  ["shell", 2, ""],
  ["dashboard", 2, ""],
  ["mcp invoke a --input -\nexit 0", 2, ""],
] as const)("script %#", async ([stdin, code, stdout]) => {
  expect(await emptyHome().run("shell", { stdin })).toMatchObject({ code, stdout });
});

test("a script answers each line as it comes, and a signal ends its wait", async () => {
  const { child, output, done } = emptyHome().start("shell --json", { stdin: "open" });
  child.stdin.write("config get limits.timeout\n");
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain('"value": 30');
  child.kill("SIGINT");
  expect((await done).code).toBe(130);
});
