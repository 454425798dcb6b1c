import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import { safeLine } from "../../cli/output/safe-text.js";
import { cursorAt } from "../terminal/painter.js";
import { clip, graphemesOf, windowStart } from "../text.js";
import { useTheme } from "../theme.js";
import type { Line } from "./line.js";

interface Props {
  line: Line;
  width: number;
  /** The most rows to show. A longer line scrolls with its cursor. */
  height?: number;
  /** Faint text after the end. */
  ghost?: string | undefined;
  masked?: boolean;
  focused?: boolean;
}

/** Folds by cells, so that a wide character is never split, and finds the cell that the cursor is on. */
function fold({ text, cursor }: Line, width: number, masked: boolean): { rows: string[][]; at: [number, number] } {
  const rows: string[][] = [[]];
  let at: [number, number] = [0, 0];
  let [offset, used] = [0, 0];
  for (const character of [...graphemesOf(text), " "]) {
    const cell = masked && offset < text.length ? "•" : safeLine(character);
    const cells = /^[ -~]$/.test(cell) ? 1 : stringWidth(cell);
    if (used + cells > width) {
      rows.push([]);
      used = 0;
    }
    if (offset <= cursor) at = [rows.length - 1, rows.at(-1)?.length ?? 0];
    rows.at(-1)?.push(cell);
    used = character === "\n" && !masked ? width : used + cells;
    offset += character.length;
  }
  return { rows, at };
}

export function LineView({ line, width, height = 1, ghost = "", masked = false, focused = true }: Props): ReactNode {
  const theme = useTheme();
  const { rows, at } = fold(line, Math.max(2, width), masked);
  const last = rows.at(-1) ?? [];
  const room = width - stringWidth(last.join("")) + 1;
  const [head = "", ...tail] = graphemesOf(clip(ghost, room));
  if (head !== "") last.splice(-1, 1, theme.muted(head), theme.muted(tail.join("")));
  const first = focused ? windowStart(at[0], height, rows.length) : 0;
  const drawn = rows
    .slice(first, first + height)
    .map((cells, row) =>
      cells.map((cell, index) => (focused && first + row === at[0] && index === at[1] ? cursorAt(cell) : cell)),
    );
  return (
    <Box width={width} flexShrink={0}>
      <Text>{drawn.map((cells) => cells.join("")).join("\n")}</Text>
    </Box>
  );
}
