import { Text } from "ink";
import type { ReactNode } from "react";
import { useTheme } from "../theme.js";

export type Hint = readonly [key: string, action: string];

const GAP = "  ";

/** As many as fit, from the first. The last says how to get out, so it always stays. */
export function KeyHints({ hints, width }: { hints: readonly Hint[]; width: number }): ReactNode {
  const theme = useTheme();
  const kept = [...hints];
  while (kept.length > 1 && kept.map((hint) => hint.join(" ")).join(GAP).length > width) kept.splice(-2, 1);
  const text = kept.map(([key, action]) => `${theme.accent(key)} ${theme.muted(action)}`).join(GAP);
  return <Text wrap="truncate">{text}</Text>;
}
