import { safeJson, safeLine, safeText } from "./safe-text.js";
import { paint, type Screen } from "./style.js";
import type { Cell, View } from "./view.js";

export interface Rendered {
  stream: "stdout" | "stderr";
  text: string;
}

export function cellText(cell: Cell): string {
  return typeof cell === "boolean" ? (cell ? "yes" : "no") : safeLine(String(cell ?? ""));
}

function lines(stream: Rendered["stream"], all: readonly string[]): Rendered {
  return { stream, text: all.map((line) => `${line}\n`).join("") };
}

/** A card's fields as safe text, without the blank ones. */
export function cardRows(fields: (View & { kind: "card" })["fields"]): [label: string, value: string][] {
  return fields.filter(([, value]) => (value ?? "") !== "").map(([label, value]) => [safeLine(label), cellText(value)]);
}

function renderCard({ title, fields }: View & { kind: "card" }, screen: Screen): Rendered[] {
  const rows = cardRows(fields);
  const heading = title === undefined ? [] : [paint(screen, "bold", safeLine(title))];
  if (!screen.terminal)
    return [
      lines("stderr", heading),
      lines(
        "stdout",
        rows.map((row) => row.join("\t")),
      ),
    ];
  const width = Math.max(...rows.map(([label]) => label.length));
  return [
    lines("stdout", [
      ...heading,
      ...rows.map(([label, value]) => `${paint(screen, "dim", label.padEnd(width))}  ${value}`),
    ]),
  ];
}

async function renderTable({ columns, rows, empty }: View & { kind: "table" }, screen: Screen): Promise<Rendered> {
  if (rows.length === 0) return lines("stderr", [safeText(empty)]);
  const cells = rows.map((row) => row.map(cellText));
  if (!screen.terminal)
    return lines(
      "stdout",
      cells.map((row) => row.join("\t")),
    );
  const { columnsOf, drawTable } = await import("./table.js");
  const style = {
    heading: (text: string) => paint(screen, "dim", text),
    first: (text: string) => paint(screen, "bold", text),
    cell: String,
  };
  return lines("stdout", drawTable(columnsOf(columns), cells, screen.columns, style));
}

/** A view as text: laid out for a terminal, and as bare tab-separated rows for a pipe. */
export async function renderView(view: View, screen: Screen): Promise<Rendered[]> {
  switch (view.kind) {
    case "table":
      return [await renderTable(view, screen)];
    case "card":
      return renderCard(view, screen);
    case "text":
      return [lines("stdout", [safeText(view.text).replace(/\n$/, "")])];
    case "json":
      return [{ stream: "stdout", text: safeJson(view.value) }];
    case "receipt":
      return [lines("stderr", [`Paid ${safeLine(view.price)} NRN.`, `Record ${safeLine(view.recordId)}`])];
    case "note":
      return [lines("stderr", [safeText(view.text)])];
  }
}
