import { inspect } from "node:util";
import type { Ui } from "../platform/context.js";
import type { Front, Host, Streams } from "./front.js";
import { createProgressBar } from "./output/progress.js";
import { renderView } from "./output/render.js";
import { safeText } from "./output/safe-text.js";
import { paint, screenOf } from "./output/style.js";
import { createPrompts } from "./prompts.js";

function writeTo(stream: NodeJS.WritableStream, text: string): Promise<void> {
  // A failed write is also the stream's `error` event, which the entry point handles.
  return new Promise((resolve) => void stream.write(text, () => resolve()));
}

/** The front of an ordinary command: results to standard output, and all else to standard error. */
export function createStreamFront(world: Front["world"], streams: Streams, host?: Host): Front {
  const { stdout, stderr } = streams;
  const [screen, errorScreen] = [screenOf(stdout, world.env), screenOf(stderr, world.env)];
  const say = (text: string): void => void stderr.write(text);
  const animated = errorScreen.terminal && world.env.TERM !== "dumb";

  const ui = ({ verbose }: { verbose: boolean }): Ui => ({
    notice: (text) => say(`${safeText(text)}\n`),
    warn: (text) => say(`${paint(errorScreen, "yellow", "warning:")} ${safeText(text)}\n`),
    debug: (text) => void (verbose && say(`${paint(errorScreen, "dim", safeText(text))}\n`)),
    progress: (label, unit) => createProgressBar(label, unit, errorScreen, animated ? say : () => undefined),
    prompts:
      errorScreen.terminal && streams.stdin.isTTY
        ? createPrompts({ input: streams.stdin, output: stderr, signal: world.signal })
        : undefined,
  });

  return {
    world,
    streams,
    host,
    terminal: screen.terminal,
    ui,
    write: (text) => writeTo(stdout, text),
    async show(views) {
      for (const view of views) {
        for (const { stream, text } of await renderView(view, screen)) await writeTo(streams[stream], text);
      }
    },
    showError({ message, hint, cause }, { verbose }) {
      const trace = verbose && cause !== undefined ? `${safeText(inspect(cause))}\n` : "";
      return writeTo(
        stderr,
        `${paint(errorScreen, "red", "error:")} ${safeText(message)}\n${safeText(hint)}\n${trace}`,
      );
    },
  };
}
