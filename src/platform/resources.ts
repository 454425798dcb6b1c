/**
 * Things that are opened once and shared, such as a ledger, an unlocked key or a server connection.
 * One command has its own set; a long-lived front keeps one set across commands.
 */
export interface Resources {
  /** The resource under `key`, opened on first use. A failed opening is not remembered. */
  use<T>(key: string, open: () => T | Promise<T>, close?: (resource: T) => void | Promise<void>): Promise<T>;
  /** Closes and forgets every resource whose key starts with `prefix`, newest first. */
  release(prefix?: string): Promise<void>;
}

interface Held {
  value: Promise<unknown>;
  close(): Promise<void>;
}

export function createResources(): Resources {
  const held = new Map<string, Held>();
  return {
    use<T>(key: string, open: () => T | Promise<T>, close?: (resource: T) => void | Promise<void>): Promise<T> {
      const existing = held.get(key);
      if (existing) return existing.value as Promise<T>;
      const value = Promise.resolve().then(open);
      const entry: Held = { value, close: () => value.then(close, () => undefined).then(() => undefined) };
      held.set(key, entry);
      value.catch(() => held.get(key) === entry && held.delete(key));
      return value;
    },

    async release(prefix = ""): Promise<void> {
      const errors: unknown[] = [];
      for (const [key, entry] of [...held].toReversed()) {
        if (!key.startsWith(prefix)) continue;
        held.delete(key);
        await entry.close().catch((error: unknown) => errors.push(error));
      }
      if (errors.length > 0) throw errors[0];
    },
  };
}
