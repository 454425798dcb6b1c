import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { DASHBOARD_VIEWS } from "../../cli/commands/shell/views.js";
import type { KnirvError } from "../../platform/errors.js";
import type { Status } from "../session/status.js";
import type { Size } from "../terminal/painter.js";
import { useTheme } from "../theme.js";
import { type Hint, KeyHints } from "../views/key-hints.js";
import { Failure } from "../views/results.js";
import { StatusLine } from "../views/status-line.js";
import { Empty } from "./parts.js";

const SMALLEST: Size = { columns: 60, rows: 16 };
const FRAME_ROWS = 4;
const PROBLEM_ROWS = 3;

function Tabs({ current }: { current: number }): ReactNode {
  const theme = useTheme();
  const tabs = DASHBOARD_VIEWS.map((view, index) => {
    const name = view.charAt(0).toUpperCase() + view.slice(1);
    if (index !== current) return ` ${theme.accent(String(index + 1))} ${name} `;
    return theme.colour ? theme.selected(` ${index + 1} ${name} `) : `[${index + 1} ${name}]`;
  });
  return <Text wrap="truncate">{tabs.join("")}</Text>;
}

interface Props {
  current: number;
  status: Status;
  hints: readonly Hint[];
  problem: KnirvError | undefined;
  size: Size;
  body(size: Size): ReactNode;
}

/** What every view has: the tabs above, and the keys and the status below. */
export function Frame({ current, status, hints, problem, size, body }: Props): ReactNode {
  const theme = useTheme();
  const { columns } = size;
  if (columns < SMALLEST.columns || size.rows < SMALLEST.rows) {
    const advice = `It needs ${SMALLEST.columns}×${SMALLEST.rows}. Enlarge it, or press q.`;
    return <Empty title="This window is too small" advice={advice} />;
  }
  const rows = size.rows - FRAME_ROWS - (problem ? PROBLEM_ROWS : 0);
  return (
    <Box flexDirection="column">
      <Box justifyContent="space-between" marginBottom={1}>
        <Tabs current={current} />
        {columns >= 70 && <Text>{theme.strong(theme.accent("knirv"))}</Text>}
      </Box>
      <Box flexDirection="column" height={rows} overflowY="hidden">
        {body({ columns, rows })}
      </Box>
      {problem && (
        <Box flexDirection="column" height={PROBLEM_ROWS} overflowY="hidden">
          <Box flexShrink={0}>
            <Failure error={problem} width={columns} />
          </Box>
        </Box>
      )}
      <KeyHints hints={hints} width={columns} />
      <StatusLine status={status} width={columns} />
    </Box>
  );
}
