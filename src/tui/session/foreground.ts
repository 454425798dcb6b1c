import { EXIT_CODES } from "../../cli/exit-codes.js";
import { interrupted } from "../../platform/errors.js";

export interface Foreground {
  signal: AbortSignal;
  /** The first lets the command wind up, so that a call is refunded. The second stops waiting for it. */
  interrupt(): void;
  wait(work: Promise<number>): Promise<number>;
}

/** A fresh signal for one command, which also aborts when the whole session does. */
export function createForeground(session: AbortSignal): Foreground {
  const controller = new AbortController();
  const abort = (): void => controller.abort(interrupted());
  let abandon: ((code: number) => void) | undefined;
  if (session.aborted) abort();
  session.addEventListener("abort", abort);
  return {
    signal: controller.signal,
    interrupt: () => (controller.signal.aborted ? abandon?.(EXIT_CODES.interrupted) : abort()),
    wait: (work) =>
      new Promise<number>((resolve, reject) => {
        abandon = resolve;
        work.then(resolve, reject);
      }).finally(() => session.removeEventListener("abort", abort)),
  };
}
