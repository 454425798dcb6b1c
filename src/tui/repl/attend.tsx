import { inspect } from "node:util";
import { safeText } from "../../cli/output/safe-text.js";
import type { Progress, Prompts, Ui } from "../../platform/context.js";
import type { KnirvError } from "../../platform/errors.js";
import { askForm } from "../questions/form.js";
import { createQuestions } from "../questions/questions.js";
import { createForeground } from "../session/foreground.js";
import type { Attendance } from "../session/interaction.js";
import type { Presenter } from "../session/session.js";
import type { Stage } from "../stage.js";
import { drawView, Failure } from "../views/results.js";
import { Activity, SPIN_MS, type Task } from "./activity.js";

export function printWarning({ theme, print }: Stage, text: string): void {
  print(`${theme.warn("warning:")} ${safeText(text)}`);
}

export function printFailure(stage: Stage, error: KnirvError, verbose = false): void {
  stage.print(stage.render(<Failure error={error} width={stage.size().columns} />));
  if (verbose && error.cause !== undefined) stage.print(stage.theme.muted(safeText(inspect(error.cause))));
}

function createUi(stage: Stage, tasks: Set<Task>, prompts: Prompts, verbose: boolean): Ui {
  return {
    notice: (text) => stage.print(safeText(text)),
    warn: (text) => printWarning(stage, text),
    debug: (text) => void (verbose && stage.print(stage.theme.muted(safeText(text)))),
    progress(label, unit): Progress {
      const task: Task = { label, unit, done: 0, total: undefined };
      return {
        update: (done, total) => void tasks.add(Object.assign(task, { done, total })),
        finish: () => void tasks.delete(task),
      };
    },
    prompts,
  };
}

/** Runs one command on the stage: its output goes to the scrollback, and its progress shows below that. */
export async function attend(
  stage: Stage,
  sessionSignal: AbortSignal,
  openDashboard: Presenter["openDashboard"],
  work: (attendance: Attendance) => Promise<number>,
): Promise<number> {
  const { signal, interrupt, wait } = createForeground(sessionSignal);
  const tasks = new Set<Task>();
  const prompts = createQuestions(stage, signal);
  const startedAt = performance.now();
  let partial = "";

  function endLine(): void {
    if (partial !== "") stage.print(partial);
    partial = "";
  }

  const presenter: Presenter = {
    terminal: true,
    openDashboard,
    ui: ({ verbose }) => createUi(stage, tasks, prompts, verbose),
    write(text) {
      const end = text.lastIndexOf("\n");
      if (end >= 0) stage.print(partial + text.slice(0, end));
      partial = (end >= 0 ? "" : partial) + text.slice(end + 1);
      // A command that streams must leave room for keys and frames between its writes.
      return new Promise((resolve) => setImmediate(resolve));
    },
    async show(views) {
      endLine();
      for (const view of views) stage.print(drawView(view, stage));
    },
    async showError(error, { verbose }) {
      endLine();
      printFailure(stage, error, verbose);
    },
  };

  const remove = stage.push({
    onInterrupt: interrupt,
    redrawMs: SPIN_MS,
    view: ({ columns }) => (
      <Activity
        elapsedMs={performance.now() - startedAt}
        tasks={[...tasks]}
        partial={partial}
        stopping={signal.aborted}
        width={columns}
      />
    ),
  });
  try {
    return await wait(work({ signal, presenter, prompts, form: (...what) => askForm(stage, signal, ...what) }));
  } finally {
    endLine();
    remove();
  }
}
