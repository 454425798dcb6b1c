export interface Deferred<T> {
  promise: Promise<T>;
  resolve(value: T): void;
  reject(reason: unknown): void;
}

/** `Promise.withResolvers`, which Node 20 lacks. */
export function deferred<T = void>(): Deferred<T> {
  let settlers: Omit<Deferred<T>, "promise"> = { resolve() {}, reject() {} };
  const promise = new Promise<T>((resolve, reject) => (settlers = { resolve, reject }));
  return { promise, ...settlers };
}

/**
 * Calls `listener` when any of the signals aborts, or at once if one has, and returns the function that stops that.
 * Unlike `AbortSignal.any`, it leaves nothing behind on a signal that lives long.
 */
export function onAbort(
  signals: readonly (AbortSignal | undefined)[],
  listener: (reason: unknown) => void,
): () => void {
  const fire = (): void => listener(signals.find((signal) => signal?.aborted)?.reason);
  if (signals.some((signal) => signal?.aborted)) fire();
  for (const signal of signals) signal?.addEventListener("abort", fire, { once: true });
  return () => signals.forEach((signal) => signal?.removeEventListener("abort", fire));
}

/** Stops waiting for `work` when the signal aborts. The work itself goes on. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => void work.then(resolve, reject).finally(onAbort([signal], reject)));
}
