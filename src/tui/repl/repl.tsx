import { Box, Text } from "ink";
import { quietContext } from "../../cli/complete/complete.js";
import type { Host, Streams } from "../../cli/front.js";
import { screenOf } from "../../cli/output/style.js";
import { toKnirvError } from "../../platform/errors.js";
import { VERSION } from "../../platform/version.js";
import { isFirstRun } from "../session/guide.js";
import type { Interaction } from "../session/interaction.js";
import { converse, FIRST_RUN, LOCKED_WHEN_IDLE } from "../session/loop.js";
import { preference } from "../session/preference.js";
import type { Presenter, Session } from "../session/session.js";
import { type StatusWatch, watchStatus } from "../session/status.js";
import { loadLayoutEngine } from "../layout-engine.js";
import { openStage, type Stage } from "../stage.js";
import { chooseTheme, type Theme } from "../theme.js";
import { KeyHints } from "../views/key-hints.js";
import { attend, printFailure, printWarning } from "./attend.js";
import { echoLine, readCommand } from "./prompt.js";

/** A session on a terminal that can move its cursor. */
export interface Shell {
  session: Session;
  stage: Stage;
  status: StatusWatch;
  interaction: Interaction;
}

const WELCOME_HINTS = [
  ["help", "lists commands"],
  ["dashboard", "shows live views"],
  ["Ctrl-R", "searches history"],
] as const;

function interactionOf(shell: () => Shell, currentTheme: () => Theme): Interaction {
  const openDashboard: Presenter["openDashboard"] = async (ctx, view) =>
    (await import("../dashboard/dashboard.js")).showDashboard(shell(), ctx, view);
  return {
    readLine: (suggestions) => readCommand(shell().stage, shell().session, shell().status, suggestions),
    echo: (line) => echoLine(shell().stage, line),
    heading(title, text) {
      const { print, render, theme } = shell().stage;
      const body = text.replace(/`([^`]+)`/g, (_, command: string) => theme.accent(command));
      print(`\n${render(<Text>{`${theme.good("◆")} ${theme.strong(title)}\n${body}`}</Text>)}`);
    },
    async attend(work) {
      const { stage, session, status } = shell();
      try {
        return await attend(stage, session.ctx.signal, openDashboard, work);
      } finally {
        stage.theme = currentTheme();
        status.refresh();
      }
    },
  };
}

/** Takes the terminal for `use`, and gives it back as it was, however that ends. */
export async function withShell<T>(
  session: Session,
  { streams, host }: { streams: Streams; host: Host },
  use: (shell: Shell) => Promise<T>,
): Promise<T> {
  await loadLayoutEngine();
  const { ctx, lock } = session;
  const currentTheme = (): Theme =>
    chooseTheme(preference(ctx, "shell.theme"), screenOf(streams.stdout, ctx.env).colour);
  const onError = (error: unknown): void => printFailure(stage, toKnirvError(error));
  const stage = openStage(streams, host, currentTheme(), { onActivity: lock.touch, onEnd: session.abort, onError });
  const status = watchStatus(quietContext(ctx), lock, stage.redraw);
  const shell: Shell = { session, stage, status, interaction: interactionOf(() => shell, currentTheme) };
  session.screen = { clear: stage.clearScreen, warn: (text) => printWarning(stage, text) };
  const stops = [
    status.stop,
    host.onStrayError(onError),
    lock.lockWhenIdle(() => {
      stage.print(stage.theme.muted(LOCKED_WHEN_IDLE));
      status.refresh();
    }),
    stage.close,
    session.abort,
  ];
  try {
    return await use(shell);
  } finally {
    for (const stop of stops) stop();
  }
}

export function runRepl({ session, stage, interaction }: Shell): Promise<number> {
  const { theme } = stage;
  const welcome = (
    <Box flexDirection="column">
      <Text>{`${theme.strong(theme.accent("knirv"))} ${theme.muted(VERSION)}`}</Text>
      <KeyHints hints={WELCOME_HINTS} width={stage.size().columns} />
      {isFirstRun(session.ctx) && <Text>{`\n${theme.strong(FIRST_RUN)}`}</Text>}
    </Box>
  );
  stage.print(stage.render(welcome));
  return converse(session, interaction);
}
