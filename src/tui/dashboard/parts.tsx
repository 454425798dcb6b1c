import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import type { Size } from "../terminal/painter.js";
import { clip } from "../text.js";
import { useTheme } from "../theme.js";
import { FieldList } from "../views/card.js";
import { Grid, type GridColumn } from "./grid.js";
import type { Details } from "./page.js";

/** A title set into a rule across the width. */
export function Section({ title, aside = "", width }: { title: string; aside?: string; width: number }): ReactNode {
  const theme = useTheme();
  const name = clip(title, width - 4);
  const tail = aside === "" || stringWidth(name + aside) + 4 > width ? "" : ` ${aside}`;
  const rule = "─".repeat(Math.max(0, width - stringWidth(name + tail) - 1));
  return <Text wrap="truncate">{`${theme.strong(name)} ${theme.muted(rule + tail)}`}</Text>;
}

interface EmptyProps {
  title: string;
  /** What to do next. */
  advice: string;
  commands?: readonly string[];
}

export function Empty({ title, advice, commands = [] }: EmptyProps): ReactNode {
  const theme = useTheme();
  return (
    <Box flexDirection="column" flexGrow={1} alignItems="center" justifyContent="center" paddingX={2}>
      <Text>{theme.strong(title)}</Text>
      <Text>{advice}</Text>
      <Box marginTop={1}>
        <Text>{commands.map((command) => theme.accent(command)).join("\n")}</Text>
      </Box>
    </Box>
  );
}

/** From this height on, the selected row's details show below the list. */
const TALL = 32;
const DETAIL_ROWS = 15;

interface BrowserProps<Row> {
  columns: readonly GridColumn<Row>[];
  rows: readonly Row[];
  selected: number;
  detailsOf(row: Row): Details;
  size: Size;
}

export function Browser<Row>({ columns, rows, selected, detailsOf, size }: BrowserProps<Row>): ReactNode {
  const row = rows[selected];
  const details = row !== undefined && size.rows >= TALL ? detailsOf(row) : undefined;
  const listRows = size.rows - (details ? DETAIL_ROWS : 0);
  return (
    <>
      <Grid columns={columns} rows={rows} selected={selected} size={{ ...size, rows: listRows }} />
      {details && (
        <Box flexDirection="column" height={DETAIL_ROWS} paddingTop={1} overflowY="hidden" flexShrink={0}>
          <Box flexShrink={0}>
            <Section title={details.title} width={size.columns} />
          </Box>
          <FieldList fields={details.fields} width={size.columns} />
        </Box>
      )}
    </>
  );
}

/** How far PageDown moves in a `Browser`, on a terminal of this size. */
export function pageLength({ rows }: Size): number {
  const body = rows - 5;
  return Math.max(1, body - (body >= TALL ? DETAIL_ROWS : 0) - 2);
}

const pad = (number: number): string => String(number).padStart(2, "0");

/** In the local zone, as in `12-20 09:30:05`. */
export function clockOf(milliseconds: number): string {
  const time = new Date(milliseconds);
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()].map(pad).join(":");
  return `${pad(time.getMonth() + 1)}-${pad(time.getDate())} ${clock}`;
}
