import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { cellText } from "../../cli/output/render.js";
import { safeJson, safeLine, safeText } from "../../cli/output/safe-text.js";
import { columnsOf, drawTable } from "../../cli/output/table.js";
import type { View } from "../../cli/output/view.js";
import { interrupted, type KnirvError } from "../../platform/errors.js";
import type { Stage } from "../stage.js";
import { count, foldAtSpaces } from "../text.js";
import { type Theme, toneOf, useTheme } from "../theme.js";
import { Card, FieldList, Ruled } from "./card.js";

const COUNT_FROM = 10;
const MAX_COLOURED_JSON = 200_000;

function Receipt({ capability, price, recordId, width }: View & { kind: "receipt" } & { width: number }): ReactNode {
  const theme = useTheme();
  const cost = price === "0" ? "Free call to" : `Paid ${theme.strong(`${safeLine(price)} NRN`)} for`;
  return (
    <Ruled>
      <Text>{`${theme.good("✓")} ${cost} ${theme.accent(safeLine(capability))}`}</Text>
      <FieldList fields={[["Record", recordId]]} width={width - 2} />
    </Ruled>
  );
}

/** Ink would begin a line with the space at which it broke the one before. */
function fold(text: string, width: number): string {
  return foldAtSpaces(safeText(text).replaceAll("\t", "  "), width);
}

export function Failure({ error, width }: { error: KnirvError; width: number }): ReactNode {
  const theme = useTheme();
  if (error.kind === "interrupted" && error.message === "Interrupted.") {
    // What follows the usual hint says what became of a call's price.
    const rest = fold(error.hint.replace(interrupted().hint, "").trim(), width);
    return <Text>{[theme.warn("Interrupted."), ...(rest ? [rest] : [])].join("\n")}</Text>;
  }
  return (
    <Box>
      <Box width={2} flexShrink={0}>
        <Text>{theme.bad("✗")}</Text>
      </Box>
      <Box flexDirection="column">
        <Text>{theme.bad(fold(error.message, width - 2))}</Text>
        <Text>{fold(error.hint, width - 2)}</Text>
      </Box>
    </Box>
  );
}

function colourJson(json: string, theme: Theme): string {
  if (json.length > MAX_COLOURED_JSON) return json;
  return json.replace(
    /("(?:[^"\\]|\\.)*")(:)?|true|false|null|-?\d[\d.eE+-]*/g,
    (token, text?: string, colon?: string) =>
      text === undefined ? theme.warn(token) : colon ? theme.accent(text) + colon : theme.good(text),
  );
}

function tableText({ columns, rows }: View & { kind: "table" }, theme: Theme, width: number): string {
  const cells = rows.map((row) => row.map(cellText));
  const lines = drawTable(columnsOf(columns), cells, width, {
    heading: theme.muted,
    first: theme.accent,
    cell(text) {
      const tone = toneOf(text.trim());
      return tone ? theme[tone](text) : text;
    },
  });
  return [...lines, ...(rows.length >= COUNT_FROM ? [theme.muted(count(rows.length, "row"))] : [])].join("\n");
}

/** A result, drawn as its kind asks. Text and JSON are left for the terminal to fold, so that they copy as they are. */
export function drawView(view: View, { theme, render, size }: Pick<Stage, "theme" | "render" | "size">): string {
  const width = size().columns;
  switch (view.kind) {
    case "table":
      return view.rows.length > 0 ? tableText(view, theme, width) : render(<Text>{safeText(view.empty)}</Text>);
    case "card":
      return render(<Card {...view} width={width} />);
    case "receipt":
      return render(<Receipt {...view} width={width} />);
    case "json":
      return colourJson(safeJson(view.value).trimEnd(), theme);
    case "text":
      return safeText(view.text).replace(/\n$/, "");
    case "note":
      return theme.muted(foldAtSpaces(safeText(view.text), width));
  }
}
