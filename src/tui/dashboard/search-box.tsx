import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import { LineView } from "../editor/line-view.js";
import { edit, type Line, lineOf } from "../editor/line.js";
import type { Key } from "../terminal/keys.js";
import { useTheme } from "../theme.js";
import type { Hint } from "../views/key-hints.js";

export interface Search {
  line: Line;
  typing: boolean;
}

export const NO_SEARCH: Search = { line: lineOf(""), typing: false };
export const TYPING_HINTS: Hint[] = [
  ["Enter", "done"],
  ["Esc", "clear"],
];

/** `/` starts typing, Enter ends it, and Escape drops the text. `undefined` for a key that is not the box's. */
export function pressInSearch(search: Search, key: Key): Search | undefined {
  if (key.name === "escape") return search.typing || search.line.text !== "" ? NO_SEARCH : undefined;
  if (!search.typing) return key.name === "/" ? { ...search, typing: true } : undefined;
  if (["enter", "down", "tab"].includes(key.name)) return { ...search, typing: false };
  return { ...search, line: edit(search.line, key) };
}

interface Props {
  search: Search;
  placeholder: string;
  /** At the right, already coloured. */
  aside: string;
  width: number;
}

export function SearchBox({ search: { line, typing }, placeholder, aside, width }: Props): ReactNode {
  const theme = useTheme();
  return (
    <Box height={1} flexShrink={0}>
      <Text>{theme.accent("/ ")}</Text>
      <LineView
        line={line}
        width={Math.max(4, width - stringWidth(aside) - 3)}
        ghost={line.text === "" ? placeholder : ""}
        focused={typing}
      />
      <Text wrap="truncate">{` ${aside}`}</Text>
    </Box>
  );
}
