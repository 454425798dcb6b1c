import stringWidth from "string-width";
import type { Column } from "./view.js";

const GAP = 2;
const NARROWEST = 12;

/** How a front colours a table. `first` is for each row's first cell, and `cell` for the others. */
export type TableStyle = Record<"heading" | "first" | "cell", (text: string) => string>;

export function columnsOf(columns: readonly (string | Column)[]): Column[] {
  return columns.map((column) => (typeof column === "string" ? { title: column } : column));
}

/** At most `width` cells of a safe line, ending in an ellipsis if some was left out. */
export function cut(whole: string, width: number): string {
  // No character worth showing takes this many code units a cell, and measuring a huge text is slow.
  const text = whole.slice(0, width * 16);
  if (text === whole && stringWidth(text) <= width) return text;
  if (/^[ -~]*$/.test(text.slice(0, width))) return `${text.slice(0, width - 1)}…`;
  let kept = "";
  let used = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += stringWidth(segment);
    if (used >= width) break;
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
function drawList(rows: readonly string[][], available: number, style: TableStyle): string[] {
  return rows.flatMap(([first = "", ...others]) => {
    const lines = [style.first(first), ""];
    for (const cell of others.filter(Boolean).map((text) => style.cell(cut(text, Math.max(available - GAP, 66))))) {
      const line = lines.pop() ?? "";
      const fits = line === "" || stringWidth(line + cell) + GAP <= available;
      lines.push(...(fits ? [`${line}  ${cell}`] : [line, `  ${cell}`]));
    }
    return lines.filter(Boolean);
  });
}

/** Lines for a terminal that is `available` cells wide, from cells that are already safe. */
export function drawTable(
  columns: readonly Column[],
  rows: readonly string[][],
  available: number,
  style: TableStyle,
): string[] {
  const widths = fit(columns, rows, available);
  if (!widths) return drawList(rows, available, style);
  const line = (cells: readonly string[], paint: (text: string, index: number) => string): string =>
    widths
      .map((width, index) => {
        const cell = cut(cells[index] ?? "", width);
        const padding = " ".repeat(Math.max(0, width - stringWidth(cell)));
        return columns[index]?.align === "right" ? padding + paint(cell, index) : paint(cell, index) + padding;
      })
      .join(" ".repeat(GAP))
      .trimEnd();
  const titles = columns.map(({ title }) => title.toUpperCase());
  return [
    style.heading(line(titles, String)),
    ...rows.map((row) => line(row, (text, index) => (index === 0 ? style.first : style.cell)(text))),
  ];
}
