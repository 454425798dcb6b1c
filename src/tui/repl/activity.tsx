import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { formatBytes } from "../../platform/limits.js";
import { clip } from "../text.js";
import { useTheme } from "../theme.js";
import { meter } from "../views/meter.js";

export interface Task {
  label: string;
  unit: "bytes" | undefined;
  done: number;
  total: number | undefined;
}

export const SPIN_MS = 100;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
/** A command that is over by then never shows a spinner. */
const QUIET_MS = 200;
const MAX_TASKS_SHOWN = 5;

function TaskRow({ task: { label, unit, done, total }, width }: { task: Task; width: number }): ReactNode {
  const theme = useTheme();
  const format = unit === "bytes" ? formatBytes : String;
  const state = total ? `${meter(done / total, 20, theme)} ${format(done)} of ${format(total)}` : format(done);
  return <Text wrap="truncate">{`  ${clip(label, Math.max(12, width - 48))} ${state}`}</Text>;
}

interface Props {
  elapsedMs: number;
  tasks: readonly Task[];
  /** Output that has no line end yet. */
  partial: string;
  stopping: boolean;
  width: number;
}

/** What shows while a command runs. */
export function Activity({ elapsedMs, tasks, partial, stopping, width }: Props): ReactNode {
  const theme = useTheme();
  const spinner = SPINNER.charAt(Math.floor(elapsedMs / SPIN_MS) % SPINNER.length);
  const state = stopping
    ? "Stopping. Ctrl-C again stops waiting"
    : `Running ${Math.floor(elapsedMs / 1000)}s · Ctrl-C cancels`;
  return (
    <Box flexDirection="column">
      {partial !== "" && <Text>{partial.slice(-4 * width)}</Text>}
      {elapsedMs >= QUIET_MS &&
        tasks.slice(0, MAX_TASKS_SHOWN).map((task, row) => <TaskRow key={row} task={task} width={width} />)}
      {elapsedMs >= QUIET_MS && <Text wrap="truncate">{`${theme.accent(spinner)} ${theme.muted(state)}`}</Text>}
    </Box>
  );
}
