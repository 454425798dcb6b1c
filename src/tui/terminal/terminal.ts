import type { Host, Streams } from "../../cli/front.js";
import { type Key, readKeys } from "./keys.js";
import { createPainter, type Painter, type Size } from "./painter.js";

const [PASTE_ON, PASTE_OFF] = ["\u001B[?2004h", "\u001B[?2004l"];

export interface Terminal {
  painter: Painter;
  size(): Size;
  close(): void;
}

export interface TerminalEvents {
  onKey(key: Key): void;
  /** What is on the screen can no longer be trusted, as after a resize. */
  onDisturbed(): void;
  /** The terminal is gone. */
  onEnd(): void;
}

/** Reads keys with the terminal in raw mode. `restore` also runs when the process ends or is suspended. */
export function takeKeyboard(
  stdin: NodeJS.ReadStream,
  host: Host,
  { onKey, onDisturbed, onEnd }: TerminalEvents,
  modes: { set(): void; restore(): void },
): () => void {
  function set(): void {
    stdin.setRawMode(true);
    modes.set();
  }
  function restore(): void {
    modes.restore();
    stdin.setRawMode(false);
  }
  // A terminal that has hung up fails every call with an `error` event, so this listener stays.
  stdin.on("end", onEnd).on("error", onEnd);
  set();
  const forget = host.atExit(restore);
  const stopReading = readKeys(stdin, (key) => {
    if (key.name !== "ctrl-z") return onKey(key);
    restore();
    host.suspend();
    set();
    onDisturbed();
  });
  return () => {
    stopReading();
    restore();
    forget();
  };
}

export function openTerminal({ stdin, stdout }: Streams, host: Host, events: TerminalEvents): Terminal {
  const write = (text: string): void => void stdout.write(text);
  const size = (): Size => ({ columns: stdout.columns || 80, rows: stdout.rows || 24 });
  const painter = createPainter(write, size);
  const release = takeKeyboard(stdin, host, events, {
    set: () => write(PASTE_ON),
    restore() {
      painter.withdraw();
      write(PASTE_OFF);
    },
  });
  stdout.on("resize", events.onDisturbed);
  return {
    painter,
    size,
    close() {
      stdout.off("resize", events.onDisturbed);
      release();
    },
  };
}
