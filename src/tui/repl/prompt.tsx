import type { Candidate } from "../../cli/complete/candidate.js";
import { complete } from "../../cli/complete/complete.js";
import { argumentTerm } from "../../cli/help.js";
import { safeText } from "../../cli/output/safe-text.js";
import { scanWords } from "../../cli/scan.js";
import { quoteWord } from "../../cli/words.js";
import { editorOf, press } from "../editor/editor.js";
import { type Line, lineOf, MAX_LINE } from "../editor/line.js";
import { offer, wordAtCursor } from "../editor/menu.js";
import type { Session } from "../session/session.js";
import type { StatusWatch } from "../session/status.js";
import type { Stage } from "../stage.js";
import { PROMPT, PromptView } from "./prompt-view.js";

/** Suggestions are looked up in a pause, not between the keys of a word. */
const PAUSE_MS = 60;

export function echoLine({ theme, print }: Stage, text: string, ending = ""): void {
  const lines = safeText(text).replaceAll("\n", `\n${" ".repeat(PROMPT.length)}`);
  print(`\n${theme.accent(PROMPT)}${theme.strong(lines)}${theme.muted(ending)}`);
}

async function candidatesAt({ ctx, root }: Session, line: Line): Promise<Candidate[]> {
  const { before, typed } = wordAtCursor(line);
  return /^\s*\?/.test(line.text) ? [] : (await complete(ctx, before, typed, root)).candidates;
}

/** What the context suggests: the only way to finish this word, or else the arguments that are still to come. */
async function lookAhead(session: Session, line: Line): Promise<{ suggestion?: string; expected: string }> {
  const { before, typed, from } = wordAtCursor(line);
  if (typed === "") {
    const { awaiting, remaining, strays } = await scanWords(before, session.root);
    const terms = awaiting ? [`<${awaiting[1].value}>`] : remaining.map((argument) => argumentTerm(...argument));
    return { expected: strays.length === 0 && from === line.cursor ? terms.join(" ") : "" };
  }
  // A node that the line names is not contacted until the user asks, with Tab or Enter.
  const [only, other] = line.text.includes("--node") ? [] : await candidatesAt(session, line);
  return { suggestion: only && !other ? line.text.slice(0, from) + quoteWord(only.value) : undefined, expected: "" };
}

/** Shows the command line until a line is entered. `undefined` means that the user is leaving. */
export function readCommand(
  stage: Stage,
  session: Session,
  status: StatusWatch,
  suggestions: readonly string[],
): Promise<string | undefined> {
  let editor = editorOf(session.history.lines(), suggestions);
  let [expected, remark] = ["", ""];
  let pause: NodeJS.Timeout | undefined;

  async function suggest(): Promise<void> {
    const { line } = editor;
    const ahead = await lookAhead(session, line);
    if (editor.line !== line) return;
    editor = { ...editor, fromContext: ahead.suggestion };
    expected = ahead.expected;
    stage.redraw();
  }

  const asked = stage.ask<string | undefined>(session.ctx.signal, (answer) => ({
    view: (size) => <PromptView {...{ editor, size, expected, remark }} status={status.current()} />,
    async onKey(key) {
      clearTimeout(pause);
      const tooLong = editor.line.text.length + (key.text?.length ?? 0) > MAX_LINE;
      [expected, remark] = ["", tooLong ? "That is too long for a line. Put it in a file: --input @file" : ""];
      const [next, effect] = press(editor, key);
      editor = next;
      const { text } = editor.line;
      if (effect === "leave") return answer(undefined);
      if (effect === "submit") {
        if (text !== "") echoLine(stage, text);
        return answer(text);
      }
      if (effect === "abandon") {
        if (text === "") remark = "To leave, press Ctrl-D or type exit.";
        else echoLine(stage, text, "^C");
        editor = { ...editorOf(editor.history), line: { ...lineOf(""), killed: editor.line.killed } };
      }
      if (effect === "clear") stage.clearScreen();
      if (effect === "complete")
        editor = { ...editor, ...offer(editor.line, await candidatesAt(session, editor.line)) };
      pause = setTimeout(() => void suggest(), PAUSE_MS);
    },
  }));
  return asked.catch(() => undefined).finally(() => clearTimeout(pause));
}
