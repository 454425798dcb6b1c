import stringWidth from "string-width";
import { paint, type Screen } from "./style.js";
import type { Column } from "./view.js";

const GAP = 2;
const NARROWEST = 12;

function cut(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  let kept = "";
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (stringWidth(kept + segment) >= width) break;
    kept += segment;
  }
  return `${kept}…`;
}

/** The widths that fit the screen by narrowing only the columns that allow it, or `undefined` if none do. */
function fit(columns: readonly Column[], rows: readonly string[][], available: number): number[] | undefined {
  const widths = columns.map(({ title }, index) =>
    rows.reduce((most, row) => Math.max(most, stringWidth(row[index] ?? "")), title.length),
  );
  let excess = widths.reduce((sum, width) => sum + width + GAP, -GAP) - available;
  const fitted = widths.toReversed().map((width, fromEnd) => {
    const spare = columns.at(-1 - fromEnd)?.shrink ? Math.max(0, Math.min(excess, width - NARROWEST)) : 0;
    excess -= spare;
    return width - spare;
  });
  return excess > 0 ? undefined : fitted.toReversed();
}

/** A table too wide for the screen becomes a list: each row's first cell, with the others below it. */
function drawList(rows: readonly string[][], screen: Screen): string[] {
  return rows.flatMap(([first = "", ...others]) => {
    const lines = [paint(screen, "bold", first), ""];
    for (const cell of others.filter(Boolean).map((text) => cut(text, Math.max(screen.columns - GAP, 66)))) {
      const line = lines.pop() ?? "";
      const fits = line === "" || stringWidth(line + cell) + GAP <= screen.columns;
      lines.push(...(fits ? [`${line}  ${cell}`] : [line, `  ${cell}`]));
    }
    return lines.filter(Boolean);
  });
}

/** Lines for a terminal, from cells that are already safe. */
export function drawTable(columns: readonly Column[], rows: readonly string[][], screen: Screen): string[] {
  const widths = fit(columns, rows, screen.columns);
  if (!widths) return drawList(rows, screen);
  const line = (cells: readonly string[]): string =>
    widths
      .map((width, index) => {
        const cell = cut(cells[index] ?? "", width);
        const padding = " ".repeat(Math.max(0, width - stringWidth(cell)));
        return columns[index]?.align === "right" ? padding + cell : cell + padding;
      })
      .join(" ".repeat(GAP))
      .trimEnd();
  return [paint(screen, "dim", line(columns.map(({ title }) => title.toUpperCase()))), ...rows.map(line)];
}
