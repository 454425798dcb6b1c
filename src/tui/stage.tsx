import { renderToString } from "ink";
import type { ReactNode } from "react";
import type { Host, Streams } from "../cli/front.js";
import { interrupted } from "../platform/errors.js";
import { createKeyQueue, type KeyHandler } from "./terminal/key-queue.js";
import type { Size } from "./terminal/painter.js";
import { openTerminal } from "./terminal/terminal.js";
import { type Theme, ThemeContext } from "./theme.js";

/** Something live on the screen. Its state is its own, outside React, so that no key meets a stale copy of it. */
export interface Layer {
  view(size: Size): ReactNode;
  /** Without one, keys wait for the next layer that has one. */
  onKey?: KeyHandler;
  /** Ctrl-C, which jumps the queue. Without one it is a key like any other. */
  onInterrupt?(): void;
  /** It changes with time alone, and is drawn this often while it is on top. */
  redrawMs?: number;
  /** It fills the alternate screen, and a layer above it is drawn along its foot. */
  fullScreen?: true;
  /** What was typed before it appeared was not meant for it, and is dropped. */
  deliberate?: true;
}

export interface Stage {
  theme: Theme;
  size(): Size;
  render(node: ReactNode): string;
  /** Adds whole lines to the scrollback. Behind a full screen they wait in `unprinted`. */
  print(text: string): void;
  unprinted(): string;
  /** Shows a layer until the returned function is called. */
  push(layer: Layer): () => void;
  /** Shows a layer until it gives its answer. It rejects when `signal` aborts or the layer gives up. */
  ask<T>(signal: AbortSignal, create: (answer: (value: T) => void, giveUp: () => void) => Layer): Promise<T>;
  redraw(): void;
  clearScreen(): void;
  close(): void;
}

export interface StageEvents {
  onActivity(): void;
  onEnd(): void;
  onError(error: unknown): void;
}

const FRAME_MS = 16;
const MAX_UNPRINTED = 4_000_000;

export function openStage(streams: Streams, host: Host, theme: Theme, events: StageEvents): Stage {
  const layers: Layer[] = [];
  let finished = "";
  let timer: NodeJS.Timeout | undefined;
  let [drawnAt, closed] = [0, false];

  const keys = createKeyQueue(() => {
    const onKey = layers.at(-1)?.onKey;
    return onKey && ((key) => Promise.resolve(onKey(key)).finally(stage.redraw));
  }, events.onError);

  const terminal = openTerminal(streams, host, {
    onEnd: events.onEnd,
    onDisturbed: () => stage.redraw(),
    onKey(key) {
      events.onActivity();
      const onInterrupt = key.name === "ctrl-c" ? layers.at(-1)?.onInterrupt : undefined;
      if (!onInterrupt) return keys.push(key);
      keys.discard();
      onInterrupt();
    },
  });

  function draw(): void {
    const size = terminal.size();
    const [top, screen] = [layers.at(-1), layers.findLast((layer) => layer.fullScreen)];
    const foot = top && top !== screen ? stage.render(top.view(size)) : "";
    if (screen) {
      const rows = size.rows - (foot === "" ? 0 : foot.split("\n").length);
      const body = rows > 0 ? stage.render(screen.view({ ...size, rows })) : "";
      terminal.painter.fullScreen([body, foot].filter(Boolean).join("\n"));
    } else {
      terminal.painter.inline(finished, foot);
      finished = "";
    }
    drawnAt = performance.now();
  }

  const stage: Stage = {
    theme,
    size: terminal.size,
    render: (node) => renderToString(<ThemeContext value={stage.theme}>{node}</ThemeContext>, terminal.size()),
    print(text) {
      finished += `${text}\n`;
      if (finished.length > MAX_UNPRINTED && !layers.some((layer) => layer.fullScreen) && !closed) draw();
      stage.redraw();
    },
    unprinted: () => finished,
    push(layer) {
      layers.push(layer);
      const ticks = layer.redrawMs && setInterval(() => layers.at(-1) === layer && stage.redraw(), layer.redrawMs);
      if (layer.deliberate) keys.discard();
      // Not at once: a waiting key may answer the layer, and its owner cannot remove it yet.
      queueMicrotask(keys.flush);
      stage.redraw();
      return () => {
        clearInterval(ticks);
        if (layers.includes(layer)) layers.splice(layers.indexOf(layer), 1);
        // Whoever removed it may be about to push the layer that the waiting keys are for.
        setImmediate(keys.flush);
        stage.redraw();
      };
    },
    ask: (signal, create) =>
      new Promise((resolve, reject) => {
        if (signal.aborted) return reject(interrupted());
        function settle(outcome: () => void): void {
          signal.removeEventListener("abort", giveUp);
          remove();
          outcome();
        }
        const giveUp = (): void => settle(() => reject(interrupted()));
        signal.addEventListener("abort", giveUp);
        const remove = stage.push(create((value) => settle(() => resolve(value)), giveUp));
      }),
    redraw() {
      if (closed || timer) return;
      timer = setTimeout(
        () => {
          try {
            draw();
          } finally {
            timer = undefined;
          }
        },
        Math.max(0, drawnAt + FRAME_MS - performance.now()),
      );
    },
    clearScreen() {
      finished = "";
      terminal.painter.clearScreen();
      stage.redraw();
    },
    close() {
      closed = true;
      clearTimeout(timer);
      terminal.painter.inline(finished, "");
      terminal.close();
    },
  };
  return stage;
}
