import type { Call, Group } from "../../cli/command.js";
import { ROOT } from "../../cli/commands/index.js";
import type { Front } from "../../cli/front.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { builtinCommands } from "./builtins.js";
import { type History, openHistory } from "./history.js";
import { createWalletLock, type WalletLock } from "./wallet-lock.js";

/** The half of a front that faces the user. */
export type Presenter = Pick<Front, "terminal" | "ui" | "write" | "show" | "showError" | "openDashboard">;

/** What lasts from one command to the next, in the shell or in a script. */
export interface Session {
  /** Its signal aborts when the session must end. */
  ctx: Context;
  /** Every command, with the shell's own. */
  root: Group;
  /** The switches that the shell was started with, which go before each command. */
  switches: string[];
  lock: WalletLock;
  history: History;
  /** Set once the user has asked to leave. */
  exitCode?: number;
  /** Set when the user has asked for the guide, which starts once that command is over. */
  wantsGuide?: boolean;
  /** Set by whoever has the screen. */
  screen: { clear(): void; warn(text: string): void };
  frontFor(presenter: Presenter, signal: AbortSignal): Front;
  /** Ends it as a signal would. */
  abort(): void;
}

function noStdin(): Promise<never> {
  const hint = "Put it in a file, and give that: --input @file, or --password-file <file>.";
  return Promise.reject(invalid("stdin_taken", "In the shell, standard input carries the commands.", hint));
}

export function openSession({ ctx: outer, front, out, verbose }: Call<unknown, unknown>): Session {
  const ending = new AbortController();
  const lock = createWalletLock(outer);
  const signal = AbortSignal.any([outer.signal, ending.signal]);
  const ctx = { ...outer, resources: lock.resources, signal, readStdin: noStdin };
  const history = openHistory(ctx, (text) => session.screen.warn(text));
  const builtins = builtinCommands({
    history,
    leave: (code) => void (session.exitCode = code),
    clearScreen: () => session.screen.clear(),
    guide: () => void (session.wantsGuide = true),
  });
  const session: Session = {
    ctx,
    root: { ...ROOT, commands: { ...ROOT.commands, ...builtins } },
    switches: [...(out.json ? ["--json"] : []), ...(verbose ? ["--verbose"] : [])],
    lock,
    history,
    screen: { clear: () => undefined, warn: outer.ui.warn },
    frontFor: ({ terminal, ui, write, show, showError, openDashboard }, commandSignal) => ({
      world: { ...front.world, resources: ctx.resources, readStdin: noStdin, signal: commandSignal },
      inherited: ctx,
      terminal,
      ui,
      write,
      show,
      showError,
      openDashboard,
    }),
    abort: () => ending.abort(),
  };
  return session;
}
