import { setTimeout as sleep } from "node:timers/promises";
import { quietContext } from "../../cli/complete/complete.js";
import { DASHBOARD_VIEWS } from "../../cli/commands/shell/views.js";
import type { Context } from "../../platform/context.js";
import { type KnirvError, toKnirvError } from "../../platform/errors.js";
import type { Shell } from "../repl/repl.js";
import { watchStatus } from "../session/status.js";
import type { Layer } from "../stage.js";
import type { Key } from "../terminal/keys.js";
import type { Hint } from "../views/key-hints.js";
import { agentsPage } from "./agents.js";
import { auditPage } from "./audit.js";
import { createDesk } from "./desk.js";
import { Frame } from "./frame.js";
import { networkPage } from "./network.js";
import { overviewPage } from "./overview.js";
import type { Desk, Page } from "./page.js";
import { Empty } from "./parts.js";
import { registryPage } from "./registry.js";
import { createTab, type Tab } from "./tab.js";

const PAGES: Record<(typeof DASHBOARD_VIEWS)[number], (desk: Desk) => Page> = {
  overview: overviewPage,
  registry: registryPage,
  audit: auditPage,
  agents: agentsPage,
  network: networkPage,
};

const TICK_MS = 250;
/** Keys typed ahead wait this long for a view's first data, which they may be meant for. */
const FIRST_READ_MS = 500;
const COMMON_HINTS: Hint[] = [
  ["Tab", "next view"],
  ["q", "quit"],
];

/** The view that a key leads to, if it is one of those that switch. */
function switchOf({ name }: Key, current: number): number | undefined {
  const { length } = DASHBOARD_VIEWS;
  if (["tab", "right"].includes(name)) return (current + 1) % length;
  if (["shift-tab", "left"].includes(name)) return (current + length - 1) % length;
  return /^\d$/.test(name) && DASHBOARD_VIEWS[Number(name) - 1] ? Number(name) - 1 : undefined;
}

/** Shows the live views until the user leaves them. */
export async function showDashboard(shell: Shell, outer: Context, view: string | undefined): Promise<void> {
  const { stage, session } = shell;
  const closing = new AbortController();
  const ctx = { ...outer, signal: AbortSignal.any([outer.signal, closing.signal]) };
  const status = watchStatus(quietContext(ctx), session.lock, stage.redraw);
  const desk = createDesk(shell, ctx, status, () => void tab().refresh());
  const tabs = DASHBOARD_VIEWS.map((name) => createTab(PAGES[name](desk), stage.redraw));
  let current = Math.max(
    0,
    DASHBOARD_VIEWS.findIndex((name) => name === view),
  );
  let keyProblem: KnirvError | undefined;
  const tab = (): Tab => tabs[current] as Tab;
  const firstRead = (): Promise<unknown> => Promise.race([tab().refresh(), sleep(FIRST_READ_MS, 0, { ref: false })]);

  const layerFor = (leave: () => void): Layer => ({
    fullScreen: true,
    onInterrupt: leave,
    view(size) {
      const { page, loaded, problem } = tab();
      const typing = page.capturing?.({ name: "q", text: "q" });
      const waiting = (
        <Empty title={problem ? "Nothing could be read" : "Reading…"} advice={problem ? "Trying again." : ""} />
      );
      return (
        <Frame
          {...{ current, size }}
          status={status.current()}
          hints={typing ? page.hints() : [...page.hints(), ...COMMON_HINTS]}
          problem={keyProblem ?? problem}
          body={(room) => (loaded ? page.view(room) : waiting)}
        />
      );
    },
    async onKey(key) {
      const { page } = tab();
      const mine = !page.capturing?.(key);
      const next = mine ? switchOf(key, current) : undefined;
      keyProblem = undefined;
      if (mine && ["q", "escape", "ctrl-d"].includes(key.name)) return leave();
      try {
        current = next ?? current;
        await (next === undefined ? page.onKey(key) : firstRead());
      } catch (error) {
        keyProblem = toKnirvError(error);
      }
    },
  });

  const ticks = setInterval(() => tab().keepFresh(status.current().height), TICK_MS);
  try {
    await firstRead();
    await stage.ask<void>(ctx.signal, layerFor);
  } finally {
    clearInterval(ticks);
    status.stop();
    closing.abort();
  }
}
