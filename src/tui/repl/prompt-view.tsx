import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { type Editor, suggestionOf } from "../editor/editor.js";
import { LineView } from "../editor/line-view.js";
import type { Menu } from "../editor/menu.js";
import type { Status } from "../session/status.js";
import type { Size } from "../terminal/painter.js";
import { clamp, clip, fit, widest, windowStart } from "../text.js";
import { useTheme } from "../theme.js";
import { StatusLine } from "../views/status-line.js";

export const PROMPT = "knirv ❯ ";
const MENU_ROWS = 8;
const MAX_INPUT_ROWS = 10;

function MenuView({ menu: { candidates, selected }, size }: { menu: Menu; size: Size }): ReactNode {
  const theme = useTheme();
  const height = clamp(size.rows - 6, 1, size.rows > 30 ? 2 * MENU_ROWS : MENU_ROWS);
  const first = windowStart(selected ?? 0, height, candidates.length);
  const described = candidates.some(({ description }) => description);
  const room = size.columns - 3;
  const width = Math.min(widest(candidates.map(({ value }) => value)), described ? Math.floor(room * 0.45) : room);
  const rows = candidates.slice(first, first + height).map(({ value, description = "" }, row) => {
    const [name, about] = [fit(value, width), clip(description, room - width - 2)];
    return first + row === selected
      ? `${theme.accent("❯")} ${theme.selected(name)}  ${about}`
      : `  ${theme.accent(name)}  ${theme.muted(about)}`;
  });
  const range = `  ${first + 1}–${first + rows.length} of ${candidates.length}`;
  return <Text>{[...rows, ...(rows.length < candidates.length ? [theme.muted(range)] : [])].join("\n")}</Text>;
}

export interface PromptProps {
  editor: Editor;
  status: Status;
  size: Size;
  /** The arguments that the command still needs. */
  expected: string;
  /** Said until the next key. */
  remark: string;
}

function tipFor({ menu, search, line }: Editor, suggestion: string): string {
  if (search) return "Ctrl-R older  Ctrl-G cancel";
  if (menu) return "Tab next  Esc close";
  if (suggestion !== "") return "→ accepts";
  return line.text === "" ? "Tab commands  Ctrl-D leave" : "";
}

export function PromptView({ editor, status, size, expected, remark }: PromptProps): ReactNode {
  const theme = useTheme();
  const { line, menu, search } = editor;
  const width = size.columns - 1;
  const suggestion = suggestionOf(editor);
  const ghost = suggestion || (line.cursor === line.text.length && !menu && !search ? expected : "");
  // Without colour, faint text could not be told from typed text, so it gets a row of its own.
  const aside = theme.colour || ghost === "" ? "" : suggestion ? `→ ${line.text}${suggestion}` : ghost;
  const note = search ? `${search.failed ? "not in" : "search"} history: ${search.query}` : remark || aside;
  return (
    <Box flexDirection="column" marginTop={1}>
      <Box>
        <Text>{theme.accent(PROMPT)}</Text>
        <LineView
          line={line}
          width={width - PROMPT.length}
          height={clamp(size.rows - (menu ? MENU_ROWS + 6 : 5), 1, MAX_INPUT_ROWS)}
          ghost={theme.colour ? ghost : ""}
        />
      </Box>
      {menu && <MenuView menu={menu} size={size} />}
      <Text>{`  ${(search?.failed || remark ? theme.warn : theme.accent)(clip(note, width - 2))}`}</Text>
      <StatusLine status={status} width={width} tip={tipFor(editor, suggestion)} />
    </Box>
  );
}
