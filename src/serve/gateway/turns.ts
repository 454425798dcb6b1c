// A server from before 2026 does not say which call a question is for, so it is taken to be for the call that the
// server heard from last. For that to be right, different hosts take turns: a turn lasts until the call ends or asks,
// and at most a second, so that a slow call holds nobody up for long.
import { deferred } from "../../platform/async.js";
import type { Line } from "./offer.js";

const TURN_MS = 1000;
/** Questions that are asked together arrive one by one. */
const AFTER_QUESTION_MS = 50;

interface Turn {
  host: unknown;
  holders: number;
  starts: Promise<void>;
  ends: ReturnType<typeof deferred<void>>;
}

/** Makes a line take turns with those of other hosts. `host` is the same value for calls of one host. */
export type Turns = (line: Line, host: unknown) => Line;

export function createTurns(): Turns {
  let last: Turn | undefined;

  /** Resolves, when it is this host's turn, to the function that ends it. */
  async function take(host: unknown): Promise<() => void> {
    if (!last || last.host !== host || last.holders === 0)
      last = { host, holders: 0, starts: last?.ends.promise ?? Promise.resolve(), ends: deferred() };
    const turn = last;
    turn.holders++;
    await turn.starts;
    let held = true;
    const release = (): void => {
      clearTimeout(timer);
      if (held && --turn.holders === 0) turn.ends.resolve();
      held = false;
    };
    const timer = setTimeout(release, TURN_MS);
    return release;
  }

  return (line, host) => {
    let release: (() => void) | undefined;
    return {
      ...line,
      async inTurn(send) {
        release = await take(host);
        try {
          return await send();
        } finally {
          release();
          release = undefined;
        }
      },
      async ask(questions) {
        if (!release) return line.ask(questions);
        setTimeout(release, AFTER_QUESTION_MS);
        const answers = await line.ask(questions);
        release = await take(host);
        return answers;
      },
    };
  };
}
