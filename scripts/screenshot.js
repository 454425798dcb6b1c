// Makes docs/shell.svg from the built program, run in a pseudo-terminal: node scripts/screenshot.js
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { spawn as spawnInTerminal } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { root } from "./project.js";
import { drawWindows } from "./terminal-svg.js";

const SIZE = { cols: 96, rows: 24 };
const HOUR_MS = 3_600_000;
const bin = join(root, "bin/knirv.js");
const home = mkdtempSync(join(tmpdir(), "knirv-screenshot-"));
const env = { PATH: process.env.PATH, HOME: home, KNIRV_HOME: home, KNIRV_PASSWORD: "example", KNIRV_KEYCHAIN: "off" };

/** Makes a day of real calls, in a shell whose clock is set back so that the charts have a past. */
async function liveADay() {
  const clock = join(home, "ms-ago");
  const setBack = `import { readFileSync } from "node:fs"; const { now } = Date;
    Date.now = () => now() - Number(readFileSync(${JSON.stringify(clock)}, "utf8"));`;
  writeFileSync(clock, String(24 * HOUR_MS));
  const args = ["--import", `data:text/javascript,${encodeURIComponent(setBack)}`, bin, "shell", "--json"];
  const shell = spawn(process.execPath, args, { cwd: root, env, stdio: ["pipe", "pipe", "inherit"] });
  const output = createInterface(shell.stdout)[Symbol.asyncIterator]();

  async function run(line) {
    shell.stdin.write(`${line}\n`);
    for (let row = {}; row.value !== "}"; row = await output.next()) if (row.done) throw new Error(`Failed: ${line}`);
  }

  await run("config set shell.theme dark");
  await run("wallet create alice");
  await run("wallet create author");
  await run("mcp register examples/word-count --price 0.5 --wallet author");
  await run("udc issue bot --allow 'word-*' --budget 150 --expires 7d");
  for (let step = 58; step > 0; step--) {
    writeFileSync(clock, String(step * 0.4 * HOUR_MS));
    const calls = Math.round(3.4 + 2.6 * Math.sin(step / 6) + 1.4 * Math.sin(step * 1.7));
    for (let call = 0; call < calls; call++) await run(`mcp invoke word-count text="call ${call}" --as bot`);
  }
  shell.stdin.end();
}

async function capture(args, steps) {
  const emulator = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
  const child = spawnInTerminal(process.execPath, [bin, ...args], { ...SIZE, name: "xterm-256color", cwd: root, env });
  const drawing = child.onData((data) => emulator.write(data));
  const screen = () => {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString()).join("\n");
  };
  try {
    for (const [keys, expected] of steps) {
      child.write(keys);
      for (let tries = 0; !expected.test(screen()); tries++) {
        if (tries === 600) throw new Error(`The screen never showed ${expected}:\n${screen()}`);
        await sleep(100);
      }
    }
  } finally {
    drawing.dispose();
    await new Promise((resolve) => {
      child.onExit(resolve);
      child.kill();
    });
  }
  return { title: ["knirv", ...args].join(" "), emulator };
}

try {
  await liveADay();
  const shell = await capture(
    [],
    [
      ["", /height/],
      ['mcp invoke word-count text="to be or not to be"\r', /Paid[^]*unlocked/],
      ["audit \t\t", /❯ list/],
    ],
  );
  const dashboard = await capture(["dashboard"], [["", /NRN spent[^]*height/]]);
  writeFileSync(join(root, "docs/shell.svg"), drawWindows([shell, dashboard]));
} finally {
  rmSync(home, { recursive: true, force: true });
}
