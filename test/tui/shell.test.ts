import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { listRecords } from "../../src/sdk/audit/records.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { EVERYTHING, BIN, PASSWORD } from "../support/process.js";
import { openProgram, openTerminal } from "../support/terminal.js";

const [CTRL_C, CTRL_D, CTRL_R, CTRL_U] = ["\u0003", "\u0004", "\u0012", "\u0015"];
const paste = (text: string) => `\u001B[200~${text}\u001B[201~`;

async function answer(terminal, question: string | RegExp, keys: string) {
  await terminal.waitFor(question);
  terminal.type(keys);
}

test("bare knirv guides a first run to a paid call, even where CI is set", async () => {
  const user = emptyHome();
  const terminal = openTerminal(user, [], { env: { CI: "true" } });
  await answer(terminal, /Press Enter to be guided[^]*no wallet/, "\r");
  await answer(terminal, "A name for your wallet", "not a name\r");
  await answer(terminal, /warning:[^]*A name for your wallet \(me\)/, "\r");
  await answer(terminal, "Choose a password", "hunter2!\r");
  await answer(terminal, "Type it again", "hunter2!\r");
  await answer(terminal, "written the phrase down", "\r");
  await answer(terminal, "Pay 0.5 NRN and call", "\r");
  await answer(terminal, "This is required.", "to be\r\r");
  await answer(terminal, /"words": 2[^]*That was a paid call[^]*me unlocked · 999.998 NRN · height 4/, CTRL_D);
  expect(await terminal.exited).toBe(0);
  expect(terminal.raw()).not.toContain("hunter2");
  expect((await listRecords(contextFor(user)))[0]).toMatchObject({ status: "success", gasFeeNRN: "0.5" });
});

test("a session: one unlock, completion, a form, a paste, errors, and history without secrets", async () => {
  const user = readyHome();
  const terminal = openTerminal(user, ["shell", "--wallet", "caller"]);
  await answer(terminal, "● local ok · caller locked · 1000 NRN · height 3", "mcp in\t");
  await answer(terminal, /invoke +Call a capability/, "v\tw\tt\t世界");
  await terminal.waitForLine("knirv ❯ mcp invoke word-count text=世界");
  expect(terminal.emulator.buffer.active.cursorX).toBe(39);
  terminal.type("\r");
  await answer(terminal, "Password for wallet caller", `${PASSWORD}\r`);
  await answer(terminal, /Paid 0.5 NRN[^]*caller unlocked · 999.499 NRN/, `${PASSWORD}\rmcp invoke\r`);
  await answer(terminal, /✗ "correct" is not a command[^]*Which capability\?/, "word\r");
  await answer(terminal, /word-count 1.0.0 +0.5 NRN/, "a b c\r\r");
  await terminal.waitFor(/mcp invoke word-count text="a b c" --max-price 0.5\n[^]*"words": 3[^]*998.998 NRN/);

  terminal.type(paste("nrn transfer author 1\r\nnrn transfer nobody 1\r\nnrn transfer author 2\r\n"));
  await terminal.waitForLine(/^ +nrn transfer author 2/);
  expect(terminal.text()).toContain("998.998 NRN");
  terminal.type("\r");
  await answer(terminal, /no wallet called "nobody"[^]*997.997 NRN/, "mcp invoke word-count token=abc text=x\rexit\r");
  expect(await terminal.exited).toBe(0);
  expect(JSON.parse(readFileSync(`${user.home}/history.json`, "utf8")).lines).toEqual([
    "mcp invoke word-count text=世界",
    'mcp invoke word-count text="a b c" --max-price 0.5',
    "nrn transfer author 1",
    "nrn transfer nobody 1",
    "exit",
  ]);
  expect(await user.balance("caller")).toBe("997.997");
});

test("Ctrl-C cancels and refunds a call, the idle wallet locks, and a resize leaves one prompt", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  await registerCapability(ctx, { source: user.plugin("spin", "export default () => { for (;;); }"), price: "2" });
  user.write("home/history.json", { format: "knirv.history.v1", lines: ["mcp invoke spin --timeout 600", "help"] });
  const terminal = openTerminal(user, ["shell", "--wallet", "caller"], { env: { KNIRV_PASSWORD: PASSWORD } });
  await answer(terminal, "caller locked", `${CTRL_R}spi\r`);
  await expect.poll(async () => (await listRecords(ctx))[0].status, { timeout: 60_000 }).toBe("pending");
  await answer(terminal, "Ctrl-C cancels", CTRL_C);
  await answer(terminal, "caller unlocked · 999.999 NRN", "config set shell.lockAfter 1\r");
  expect((await listRecords(ctx))[0].status).toBe("failed");
  await answer(terminal, /was idle[^]*caller locked/, `${CTRL_U}${"x".repeat(60)}`);
  await terminal.waitForLine(/x{60}$/);
  terminal.resize(50, 12);
  await terminal.waitForLine(/^ {8}x{19}$/);
  expect(terminal.text().match(/❯ x+|● local/g)).toEqual([`❯ ${"x".repeat(41)}`, "● local"]);
});

test.for([
  ["Ctrl-D", 0],
  ["SIGTERM", 130],
] as const)("the terminal is as it was after %s", async ([way, code]) => {
  const script = `stty -g; sh -c 'echo pid $$; exec "$0" "$1" dashboard' "$0" "$1"; echo code $?; stty -g`;
  const terminal = openProgram(readyHome(), "sh", ["-c", script, process.execPath, BIN]);
  await terminal.waitFor("Overview");
  if (way === "Ctrl-D") terminal.type(CTRL_D);
  else process.kill(Number(/pid (\d+)/.exec(terminal.raw())[1]), way);
  await terminal.exited;
  const lines = terminal
    .text()
    .split("\n")
    .filter((line) => !line.startsWith("error") && !line.startsWith("Run the"));
  expect(lines.slice(2)).toEqual([`code ${code}`, lines[0]]);
  expect([terminal.emulator.buffer.active.type, terminal.emulator.modes.bracketedPasteMode]).toEqual(["normal", false]);
  expect(
    terminal
      .raw()
      .match(/\[\?25[hl]/g)
      .at(-1),
  ).toBe("[?25h");
});

test("NO_COLOR gets no styles at all, and a broken settings file ends nothing", async () => {
  const user = readyHome();
  const terminal = openTerminal(user, ["shell"], { env: { NO_COLOR: "1" } });
  await answer(terminal, "author locked", "mcp info word-count\rmcp");
  await answer(terminal, "→ mcp info word-count", `${CTRL_U}dashboard registry\r`);
  await answer(terminal, /\[2 Registry\][^]*❯ word-count/, "q");
  await terminal.waitFor(/│ word-count 1.0.0[^]*● local/);
  user.write("home/settings.json", "{ broken");
  terminal.type("nrn balance\rexit 4\r");
  expect(await terminal.exited).toBe(4);
  expect(terminal.text()).toContain("settings.json");
  expect(terminal.raw()).not.toMatch(/\u001B\[[\d;]*m/);
});

test("TERM=dumb gets the same shell without one escape sequence", async () => {
  const terminal = openTerminal(readyHome(), ["shell"], { env: { TERM: "dumb" } });
  await answer(terminal, "[local ok, author locked, 999.999 NRN, height 3]\nknirv>", "mcp invoke word-countt\u007F\r");
  await answer(terminal, /costs 0.5 NRN\ntext \(string\):/, "a b\r");
  await answer(terminal, "Pay 0.5 NRN and call?", "y\r");
  await answer(terminal, "Password for wallet author:", `${PASSWORD}\r`);
  await answer(terminal, /"words": 2[^]*author unlocked/, `oops${CTRL_C}${CTRL_D}`);
  expect(await terminal.exited).toBe(0);
  expect(terminal.raw()).not.toMatch(/\u001B|horse/);
});

test("a server's tools and their arguments complete, and it stays connected between commands", async () => {
  const user = emptyHome();
  await user.json(["mcp", "add", "everything", "--", process.execPath, EVERYTHING]);
  const terminal = openTerminal(user, ["shell"]);
  const steps = [
    ["", "no wallet"],
    ["mcp tools ev\t", "mcp tools everything"],
    ["\r", /get-sum[^]*rows[^]*height/],
    ["mcp call everything get-su\t", "everything get-sum"],
    ["\t", /a= +number, required/],
    // The server remembers this switch only for as long as its process lives.
    ["\u0015mcp call everything toggle-simulated-logging\r", "Started simulated"],
    ["mcp call everything toggle-simulated-logging\r", "Stopped simulated"],
  ] as const;
  for (const [keys, expected] of steps) {
    terminal.type(keys);
    await terminal.waitFor(expected);
  }
  terminal.type("exit\r");
  expect(await terminal.exited).toBe(0);
});
