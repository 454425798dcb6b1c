import { Box, Text } from "ink";
import { quietContext } from "../../cli/complete/complete.js";
import { EXIT_CODES } from "../../cli/exit-codes.js";
import type { Context } from "../../platform/context.js";
import { knownNames } from "../../cli/output/names.js";
import { createQuestions } from "../questions/questions.js";
import type { Shell } from "../repl/repl.js";
import { lineFrom, perform } from "../session/perform.js";
import type { StatusWatch } from "../session/status.js";
import type { Stage } from "../stage.js";
import { abbreviate } from "../text.js";
import { FieldList } from "../views/card.js";
import type { Desk } from "./page.js";
import { type Content, followingSheet, readSheet } from "./sheet.js";

/** A sheet shows the end of a longer output. All of it reaches the scrollback when the dashboard closes. */
const MAX_SHEET_TEXT = 30_000;

/** What is printed from now on. Folding is slow, so the last answer is kept. */
function printedFromNow(stage: Stage): Content {
  const start = stage.unprinted().length;
  let cache = { key: "", lines: [""] };
  return (width) => {
    const all = stage.unprinted().slice(start).trim();
    const key = `${width} ${all.length}`;
    const cut = all.length > MAX_SHEET_TEXT ? "… The start is in the scrollback, once you leave the dashboard.\n" : "";
    if (key !== cache.key)
      cache = { key, lines: stage.render(<Text>{cut + all.slice(-MAX_SHEET_TEXT)}</Text>).split("\n") };
    return cache.lines;
  };
}

export function createDesk(shell: Shell, ctx: Context, status: StatusWatch, onChange: () => void): Desk {
  const { stage, interaction } = shell;
  let names = { height: -1, byAddress: new Map<string, string>() };
  // These reject only when the user gives up, or the dashboard is closing.
  const dismissed = (): void => undefined;

  async function run(...[words, { question, ...manner } = {}]: Parameters<Desk["run"]>): Promise<void> {
    if (question !== undefined && !(await createQuestions(stage, ctx.signal).confirm(question))) return;
    const [title, printed] = [lineFrom(words), printedFromNow(stage)];
    const remove = stage.push(followingSheet(title, printed));
    const { code } = await perform({ ...shell.session, ctx }, interaction, title, manner).finally(remove);
    status.refresh();
    onChange();
    const cancelledForm = code === EXIT_CODES.interrupted && printed(stage.size().columns).length === 1;
    if (!cancelledForm) await readSheet(stage, ctx.signal, title, printed);
  }

  return {
    ctx: quietContext(ctx),
    stage,
    status: status.current,
    nameOf(address) {
      const { height = 0 } = status.current();
      if (names.height !== height) names = { height, byAddress: knownNames(quietContext(ctx)) };
      return names.byAddress.get(address) ?? abbreviate(address);
    },
    inspect({ title, fields }) {
      const content: Content = (width) =>
        stage
          .render(
            <Box flexDirection="column">
              <FieldList fields={fields} width={width} />
            </Box>,
          )
          .split("\n");
      readSheet(stage, ctx.signal, title, content).catch(dismissed);
    },
    run: (...what) => void run(...what).catch(dismissed),
  };
}
