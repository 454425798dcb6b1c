import { Text } from "ink";
import type { ReactNode } from "react";
import type { Size } from "../terminal/painter.js";
import { fit } from "../text.js";
import { type Tone, useTheme } from "../theme.js";

const EIGHTHS = " ▁▂▃▄▅▆▇█";
const AXIS_WIDTH = 8;

/** Rows of bars, top first, scaled to the largest value. Anything above nothing shows. */
export function barRows(values: readonly number[], height: number): string[] {
  const most = Math.max(...values);
  const levels = values.map((value) => (value > 0 ? Math.max(1, Math.round((value / most) * height * 8)) : 0));
  return Array.from({ length: height }, (_, row) =>
    levels.map((level) => EIGHTHS.charAt(Math.max(0, Math.min(8, level - (height - 1 - row) * 8)))).join(""),
  );
}

/** Spreads or gathers values over `width` cells, so that a chart fills its room. A cell takes the largest of its values. */
function resample(values: readonly number[], width: number): number[] {
  return Array.from({ length: width }, (_, cell) => {
    const from = Math.floor((cell * values.length) / width);
    return Math.max(...values.slice(from, Math.max(from + 1, Math.floor(((cell + 1) * values.length) / width))));
  });
}

const SHORT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

interface Props {
  /** Oldest first. */
  values: readonly number[];
  /** What the left end of the time axis says. */
  from: string;
  tone: Tone;
  size: Size;
}

export function Chart({ values, from, tone, size }: Props): ReactNode {
  const theme = useTheme();
  const width = Math.max(from.length + 8, size.columns - AXIS_WIDTH - 1);
  const top = SHORT.format(Math.max(...values));
  const bars = barRows(resample(values, width), Math.max(1, size.rows - 1)).map(
    (bar, row) =>
      theme.muted(`${fit(row === 0 ? top : "", AXIS_WIDTH - 1, "right")} ${row === 0 ? "┤" : "│"}`) + theme[tone](bar),
  );
  const axis = `${fit("0", AXIS_WIDTH - 1, "right")} └ ${from} ${"─".repeat(width - from.length - 6)} now`;
  return [...bars, theme.muted(axis)].map((line, row) => (
    <Text key={row} wrap="truncate">
      {line}
    </Text>
  ));
}
