import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import type { Home } from "./home.js";
import { BIN } from "./process.js";

/** Runs the built CLI in a pseudo-terminal, with an emulator that draws what it prints. No password is preset. */
export function openTerminal(user: Home, args: string[], { cols = 80, rows = 24, env = {} } = {}) {
  const { KNIRV_PASSWORD: _password, ...rest } = user.env;
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const child = spawn(process.execPath, [BIN, ...args], {
    name: "xterm-256color",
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
  return { child, emulator, exited, text, waitFor, raw: () => raw, type: (keys: string) => child.write(keys) };
}
