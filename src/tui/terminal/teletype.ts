import stringWidth from "string-width";
import type { Host, Streams } from "../../cli/front.js";
import { safeLine } from "../../cli/output/safe-text.js";
import { edit, lineOf } from "../editor/line.js";
import { createKeyQueue, type KeyHandler } from "./key-queue.js";
import { takeKeyboard } from "./terminal.js";

interface Reading {
  signal: AbortSignal;
  masked?: boolean;
  /** Drop what was typed before the prompt appeared. */
  deliberate?: true;
}

/** A terminal that can only print and rub out. */
export interface Teletype {
  say(text: string): void;
  /** A line; `null` after Ctrl-C; `undefined` after Ctrl-D or once the signal aborts. */
  read(prompt: string, reading: Reading): Promise<string | null | undefined>;
  /** For Ctrl-C while nothing is being read. */
  onInterrupt?: () => void;
  close(): void;
}

const ERASING_KEYS = ["backspace", "ctrl-u", "ctrl-w"];
const ignore = (): void => undefined;

export function openTeletype(
  { stdin, stderr }: Streams,
  host: Host,
  events: { onActivity(): void; onEnd(): void },
): Teletype {
  const write = (text: string): void => void stderr.write(text);
  let handler: KeyHandler | undefined;
  /** The prompt and its text, to print again after something else was said. */
  let shown: string | undefined;
  const keys = createKeyQueue(() => handler, events.onEnd);

  function read(prompt: string, { signal, masked, deliberate }: Reading): Promise<string | null | undefined> {
    return new Promise((resolve) => {
      let line = lineOf("");
      function finish(result?: string | null): void {
        [handler, shown] = [undefined, undefined];
        signal.removeEventListener("abort", onAbort);
        write(result === null ? "^C\n" : "\n");
        resolve(result);
      }
      const onAbort = (): void => finish();
      if (signal.aborted) return finish();
      signal.addEventListener("abort", onAbort);
      write((shown = prompt));
      handler = (key) => {
        if (key.name === "enter") return finish(line.text);
        if (key.name === "ctrl-c") return finish(null);
        if (key.name === "ctrl-d" && line.text === "") return finish();
        if (key.text === undefined && !ERASING_KEYS.includes(key.name)) return;
        const before = safeLine(line.text);
        line = edit(line, key);
        if (masked) return;
        const after = safeLine(line.text);
        write(after.slice(before.length) + "\b \b".repeat(stringWidth(before.slice(after.length))));
        shown = prompt + after;
      };
      if (deliberate) keys.discard();
      keys.flush();
    });
  }

  const teletype: Teletype = {
    say: (text) => write(shown === undefined ? `${text}\n` : `\n${text}\n${shown}`),
    read,
    close: takeKeyboard(
      stdin,
      host,
      {
        onEnd: events.onEnd,
        onDisturbed: () => write(shown ?? ""),
        onKey(key) {
          events.onActivity();
          if (key.name !== "ctrl-c" || handler) return keys.push(key);
          keys.discard();
          teletype.onInterrupt?.();
        },
      },
      { set: ignore, restore: ignore },
    ),
  };
  return teletype;
}
