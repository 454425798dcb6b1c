import { Box, Text } from "ink";
import type { ReactNode } from "react";
import type { Key } from "../terminal/keys.js";
import type { Size } from "../terminal/painter.js";
import { clamp, fit, windowStart } from "../text.js";
import { type Theme, toneOf, useTheme } from "../theme.js";

export interface GridColumn<Row> {
  title: string;
  /** The least that it needs. */
  width: number;
  /** Its share of the room that is left over. */
  grow?: number;
  align?: "right";
  /** It is left out where the screen is too narrow, starting from the right. */
  optional?: true;
  /** Anyone's text. */
  text?(row: Row): string;
  /** In place of `text`: a drawing of exactly this width. */
  draw?(row: Row, width: number, theme: Theme): string;
}

const GAP = 2;

function layOut<Row>(columns: readonly GridColumn<Row>[], available: number): GridColumn<Row>[] {
  const spare = available - columns.reduce((sum, { width }) => sum + width + GAP, -GAP);
  const dropped = columns.findLast((column) => column.optional);
  if (spare < 0 && dropped) return layOut(columns.toSpliced(columns.indexOf(dropped), 1), available);
  const shares = columns.reduce((sum, { grow = 0 }) => sum + grow, 0) || 1;
  return columns.map((column) => ({
    ...column,
    width: Math.max(4, column.width + Math.floor((spare * (column.grow ?? 0)) / shares)),
  }));
}

interface Props<Row> {
  columns: readonly GridColumn<Row>[];
  rows: readonly Row[];
  selected?: number;
  size: Size;
}

/** The rows that fit, around the selected one. Only they are drawn. */
export function Grid<Row>({ columns, rows, selected, size }: Props<Row>): ReactNode {
  const theme = useTheme();
  const laid = layOut(columns, size.columns - GAP);
  const height = Math.max(1, size.rows - 1);
  const first = windowStart(selected ?? 0, height, rows.length);
  const lines = rows.slice(first, first + height).map((row, index) => {
    const chosen = first + index === selected;
    const cells = laid.map(({ text, draw, width, align }) => {
      if (draw) return draw(row, width, theme);
      const cell = fit(text?.(row) ?? "", width, align);
      const tone = toneOf(cell.trim());
      return tone && !chosen ? theme[tone](cell) : cell;
    });
    if (!chosen) return `  ${cells.join("  ")}`;
    // A drawing keeps its own colours: reversed, a bar would read as its opposite.
    const painted = cells.map((cell, at) => (laid[at]?.draw ? cell : theme.selected(cell)));
    return `${theme.accent("❯")} ${painted.join(theme.selected("  "))}`;
  });
  const heading = laid.map(({ title, width, align }) => fit(title.toUpperCase(), width, align)).join("  ");
  return (
    <Box flexDirection="column" height={size.rows} flexShrink={0}>
      {[theme.muted(`  ${heading}`), ...lines].map((line, index) => (
        <Text key={index} wrap="truncate">
          {line}
        </Text>
      ))}
    </Box>
  );
}

/** How far a key moves through a list of which `page` rows show. The ends are infinitely far. */
export function stepOf({ name }: Key, page: number): number {
  const steps: [string[], number][] = [
    [["down", "j"], 1],
    [["up", "k"], -1],
    [["pagedown", " "], page],
    [["pageup"], -page],
    [["end", "G"], Infinity],
    [["home", "g"], -Infinity],
  ];
  return steps.find(([names]) => names.includes(name))?.[1] ?? 0;
}

/** The selection after the rows were read again: the same row if it is still there. */
export function reselect<Row>(before: Row | undefined, rows: readonly Row[], idOf: (row: Row) => string): number {
  return clamp(
    rows.findIndex((row) => before !== undefined && idOf(row) === idOf(before)),
    0,
    rows.length,
  );
}
