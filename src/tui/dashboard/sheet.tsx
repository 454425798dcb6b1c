import { Box, Text } from "ink";
import type { ReactNode } from "react";
import type { Layer, Stage } from "../stage.js";
import type { Size } from "../terminal/painter.js";
import { clamp } from "../text.js";
import { KeyHints } from "../views/key-hints.js";
import { stepOf } from "./grid.js";
import { Section } from "./parts.js";

const BACK_KEYS = ["escape", "enter", "q", "ctrl-c", "ctrl-d", "backspace"];

/** The lines of a sheet at a given width. */
export type Content = (width: number) => string[];

function Sheet(props: { title: string; lines: string[]; aside: string; size: Size; children?: ReactNode }): ReactNode {
  const { title, lines, aside, size, children } = props;
  return (
    <Box flexDirection="column" height={size.rows} overflowY="hidden">
      <Section title={title} aside={aside} width={size.columns} />
      <Box flexGrow={1}>
        <Text>{lines.join("\n")}</Text>
      </Box>
      {children}
    </Box>
  );
}

/** A screen that shows the end of what a running command has printed. */
export function followingSheet(title: string, content: Content): Layer {
  return {
    fullScreen: true,
    view: (size) => (
      <Sheet title={title} lines={content(size.columns).slice(1 - Math.max(2, size.rows))} aside="" size={size} />
    ),
  };
}

/** A screen of text to scroll through, until the user goes back. */
export function readSheet(stage: Stage, signal: AbortSignal, title: string, content: Content): Promise<void> {
  let top = 0;
  return stage.ask<void>(signal, (back) => ({
    fullScreen: true,
    view(size) {
      const [all, height] = [content(size.columns), Math.max(1, size.rows - 2)];
      const first = clamp(top, 0, all.length - height);
      const lines = all.slice(first, first + height);
      const scrolls = all.length > height;
      return (
        <Sheet {...{ title, lines, size }} aside={scrolls ? `${first + 1}–${first + height} of ${all.length}` : ""}>
          <KeyHints hints={[...(scrolls ? [["↑↓", "scroll"] as const] : []), ["Esc", "back"]]} width={size.columns} />
        </Sheet>
      );
    },
    onKey(key) {
      const { columns, rows } = stage.size();
      if (BACK_KEYS.includes(key.name)) back();
      else top = clamp(top + stepOf(key, rows - 3), 0, content(columns).length - rows + 2);
    },
  }));
}
