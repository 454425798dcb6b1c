import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import type { Home } from "./home.js";
import { BIN } from "./process.js";

/** Runs the built CLI in a pseudo-terminal, with an emulator that draws what it prints. No password is preset. */
export function openTerminal(user: Home, args: string[], options = {}) {
  return openProgram(user, process.execPath, [BIN, ...args], options);
}

/** The same for any program, such as a system's shell. */
export function openProgram(
  user: Home,
  file: string,
  args: string[],
  { cols = 80, rows = 24, env = {} as Record<string, string> } = {},
) {
  const { KNIRV_PASSWORD: _password, ...rest } = user.env;
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const child = spawn(file, args, {
    name: env.TERM ?? "xterm-256color",
    cols,
    rows,
    cwd: user.folder,
    env: { ...rest, ...env },
  });
  let raw = "";
  let running = true;
  child.onData((data) => {
    raw += data;
    emulator.write(data);
  });
  const exited = new Promise<number>((resolve) => {
    child.onExit(({ exitCode }) => {
      running = false;
      emulator.write("", () => resolve(exitCode));
    });
  });
  onTestFinished(() => void (running && child.kill("SIGKILL")));

  /** The screen and its scrollback, with wrapped lines joined. */
  function text(): string {
    const buffer = emulator.buffer.active;
    const lines = Array.from({ length: buffer.length }, (_, index) => buffer.getLine(index));
    return lines
      .map((line) => (line?.isWrapped ? "" : "\n") + line?.translateToString(true))
      .join("")
      .trim();
  }

  const waitFor = (expected: string | RegExp) => expect.poll(text, { timeout: 60_000, interval: 20 }).toMatch(expected);

  function resize(columns: number, height: number): void {
    emulator.resize(columns, height);
    child.resize(columns, height);
  }

  /** The row that the cursor is on. */
  function cursorLine(): string {
    const { baseY, cursorY } = emulator.buffer.active;
    return emulator.buffer.active
      .getLine(baseY + cursorY)
      .translateToString(true)
      .trimEnd();
  }

  const waitForLine = (expected: string | RegExp) =>
    expect.poll(cursorLine, { timeout: 60_000, interval: 20 }).toMatch(expected);
  const type = (keys: string) => child.write(keys);
  return { child, emulator, exited, text, waitFor, waitForLine, resize, raw: () => raw, type };
}
