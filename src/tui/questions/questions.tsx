import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import { safeLine, safeText } from "../../cli/output/safe-text.js";
import type { Prompts } from "../../platform/context.js";
import { LineView } from "../editor/line-view.js";
import { edit, lineOf } from "../editor/line.js";
import type { Layer, Stage } from "../stage.js";
import { clamp, clip, windowStart } from "../text.js";
import { useTheme } from "../theme.js";
import { KeyHints } from "../views/key-hints.js";

type Create<T> = (answer: (value: T) => void, giveUp: () => void) => Layer;

const CANCEL_KEYS = ["ctrl-c", "escape"];
const SHORTEST_ANSWER = 20;
const CHOICES_SHOWN = 8;

/** The answer goes beside the question if there is room, and below it otherwise. */
function Question(props: { message: string; columns: number; answer: (width: number) => ReactNode }): ReactNode {
  const theme = useTheme();
  const room = props.columns - stringWidth(props.message) - 4;
  const beside = room >= SHORTEST_ANSWER;
  return (
    <Box flexDirection={beside ? "row" : "column"}>
      <Text>{`${theme.accent("?")} ${theme.strong(props.message)}`}</Text>
      <Box marginLeft={beside ? 1 : 2}>{props.answer(beside ? room : props.columns - 3)}</Box>
    </Box>
  );
}

function typing(message: string, options: { masked?: true; fallback?: string | undefined }): Create<string> {
  return (answer, giveUp) => {
    let line = lineOf("");
    const { masked, fallback } = options;
    const label = fallback ? `${message} (${safeLine(fallback)})` : message;
    return {
      deliberate: masked,
      view: ({ columns }) => (
        <Question
          message={label}
          columns={columns}
          answer={(width) => <LineView line={line} width={width} height={3} masked={masked} />}
        />
      ),
      onKey(key) {
        if (key.name === "enter") answer(line.text || (fallback ?? ""));
        else if (CANCEL_KEYS.includes(key.name) || (key.name === "ctrl-d" && line.text === "")) giveUp();
        else line = edit(line, key);
      },
    };
  };
}

function choosing(stage: Stage, message: string, choices: readonly string[]): Create<string> {
  return (answer, giveUp) => {
    let [filter, selected] = [lineOf(""), 0];
    const matches = (): string[] => choices.filter((one) => one.toLowerCase().includes(filter.text.toLowerCase()));
    return {
      view({ columns }) {
        const first = windowStart(selected, CHOICES_SHOWN, matches().length);
        const rows = matches()
          .slice(first, first + CHOICES_SHOWN)
          .map((one) => clip(one, columns - 3))
          .map((one, row) => (first + row === selected ? stage.theme.accent(`❯ ${one}`) : `  ${one}`));
        const hints = [
          ["↑↓", `choose among ${matches().length}`],
          ["type", "to narrow"],
          ["Enter", "accept"],
          ["Esc", "cancel"],
        ] as const;
        return (
          <Box flexDirection="column">
            <Question
              message={message}
              columns={columns}
              answer={(width) => <LineView line={filter} width={width} />}
            />
            <Text>{rows.join("\n") || stage.theme.muted("  Nothing matches.")}</Text>
            <KeyHints hints={hints} width={columns} />
          </Box>
        );
      },
      onKey(key) {
        const chosen = matches()[selected];
        if (key.name === "enter" && chosen !== undefined) return answer(chosen);
        if ([...CANCEL_KEYS, "ctrl-d"].includes(key.name)) return giveUp();
        const step = ["down", "tab"].includes(key.name) ? 1 : ["up", "shift-tab"].includes(key.name) ? -1 : 0;
        filter = edit(filter, key);
        selected = step === 0 ? 0 : clamp(selected + step, 0, matches().length - 1);
      },
    };
  };
}

/** Questions on the stage, one at a time. Each leaves itself and its answer in the scrollback, a password excepted. */
export function createQuestions(stage: Stage, signal: AbortSignal): Prompts {
  let previous: Promise<unknown> = Promise.resolve();

  function ask(message: string, create: Create<string>, shown: (answer: string) => string): Promise<string> {
    const asked = previous.then(async () => {
      const answer = await stage.ask(signal, create);
      stage.print(`${stage.theme.muted(`? ${message}`)} ${safeLine(shown(answer))}`);
      return answer;
    });
    previous = asked.catch(() => undefined);
    return asked;
  }
  const isYes = (answer: string): boolean => /^\s*y(es)?\s*$/i.test(answer);

  return {
    password: (message) => ask(safeLine(message), typing(safeLine(message), { masked: true }), () => "••••••••"),
    text: (message, fallback) => ask(safeLine(message), typing(safeLine(message), { fallback }), String),
    choose: (message, choices) => ask(safeLine(message), choosing(stage, safeLine(message), choices), String),
    async confirm(message) {
      // All but its last line go to the scrollback, so that nothing being agreed to can be off a short screen.
      const lines = safeText(message).split("\n");
      const question = `${safeLine(lines.pop() ?? "")} (y/N)`;
      if (lines.length > 0) stage.print(lines.join("\n"));
      const create: Create<string> = (...outcomes) => ({ ...typing(question, {})(...outcomes), deliberate: true });
      return isYes(await ask(question, create, (answer) => (isYes(answer) ? "yes" : "no")));
    },
  };
}
