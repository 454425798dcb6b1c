import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import { cardRows } from "../../cli/output/render.js";
import { safeLine } from "../../cli/output/safe-text.js";
import type { Cell } from "../../cli/output/view.js";
import { fit, foldAtSpaces, widest } from "../text.js";
import { toneOf, useTheme } from "../theme.js";

export type Fields = readonly (readonly [label: string, value: Cell])[];

const MAX_LABEL = 24;

/** Labels and values. An id that does not fit beside its label goes below it, so that it can be copied in one piece. */
export function FieldList({ fields, width }: { fields: Fields; width: number }): ReactNode {
  const theme = useTheme();
  const rows = cardRows(fields);
  const labelWidth = Math.min(MAX_LABEL, widest(rows.map(([label]) => label))) + 2;
  return rows.map(([label, value], index) => {
    const longest = widest(value.split(" "));
    const below = stringWidth(label) > MAX_LABEL || (longest > width - labelWidth && longest <= width - 2);
    const room = width - (below ? 2 : labelWidth);
    const tone = toneOf(value);
    return (
      <Box key={index} flexDirection={below ? "column" : "row"} flexShrink={0}>
        <Box flexShrink={0}>
          <Text>{theme.muted(below ? label : fit(label, labelWidth))}</Text>
        </Box>
        <Box marginLeft={below ? 2 : 0} width={room}>
          <Text>{tone ? theme[tone](value) : foldAtSpaces(value, room)}</Text>
        </Box>
      </Box>
    );
  });
}

/** A rule down the left holds a result together, and unlike a box survives a narrower window and a copy. */
export function Ruled({ children }: { children: ReactNode }): ReactNode {
  return (
    <Box
      flexDirection="column"
      paddingLeft={1}
      borderStyle="single"
      borderColor={useTheme().border}
      borderTop={false}
      borderRight={false}
      borderBottom={false}
    >
      {children}
    </Box>
  );
}

export function Card({
  title,
  fields,
  width,
}: {
  title?: string | undefined;
  fields: Fields;
  width: number;
}): ReactNode {
  const theme = useTheme();
  return (
    <Ruled>
      {title !== undefined && <Text>{theme.strong(safeLine(title))}</Text>}
      <FieldList fields={fields} width={width - 2} />
    </Ruled>
  );
}
