import type { Key } from "./keys.js";

const MAX_WAITING_KEYS = 100_000;

/** Later keys wait for a handler that returns a promise, so fast typing means the same as slow typing. */
export type KeyHandler = (key: Key) => void | Promise<void>;

export interface KeyQueue {
  push(key: Key): void;
  /** Hands over the keys that are waiting, as when there is a new handler. */
  flush(): void;
  discard(): void;
}

/** Keeps what is typed while nothing is ready for it. */
export function createKeyQueue(handler: () => KeyHandler | undefined, onError: (error: unknown) => void): KeyQueue {
  const waiting: Key[] = [];
  let flushing = false;

  async function drain(): Promise<void> {
    flushing = true;
    for (let handle = handler(); handle; handle = handler()) {
      const key = waiting.shift();
      if (!key) break;
      try {
        await handle(key);
      } catch (error) {
        onError(error);
      }
    }
    flushing = false;
  }
  const flush = (): void => void (flushing || drain());

  return {
    push(key) {
      if (waiting.length < MAX_WAITING_KEYS) waiting.push(key);
      flush();
    },
    flush,
    discard: () => void waiting.splice(0),
  };
}
