export interface Watchers {
  /** Returns the function that removes `listener`. */
  add(listener: () => void): () => void;
  notify(): void;
}

/** Listeners for a database's changes. `start` runs while there are any, and returns the function that stops it. */
export function createWatchers(start: (notify: () => void) => () => void): Watchers {
  const listeners = new Set<() => void>();
  const notify = (): void => listeners.forEach((listener) => listener());
  let stop: (() => void) | undefined;
  return {
    notify,
    add(listener) {
      listeners.add(listener);
      stop ??= start(notify);
      return () => {
        listeners.delete(listener);
        if (listeners.size > 0) return;
        stop?.();
        stop = undefined;
      };
    },
  };
}
