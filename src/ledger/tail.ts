import type { FollowOptions } from "./ledger.js";
import { entriesQuery, type LoggedEntry } from "./queries/log.js";
import type { Database } from "./store/database.js";

const PAGE = 250;

/** The log is its own queue: a reader holds a place in it and one page, however far behind it is. */
export async function* tailLog(database: Database, { after, signal }: FollowOptions): AsyncGenerator<LoggedEntry> {
  let changed = false;
  let wake: (() => void) | undefined;
  const onChange = (): void => {
    changed = true;
    wake?.();
  };
  const unwatch = database.watch(onChange);
  signal.addEventListener("abort", onChange);
  try {
    for (let from = after + 1; !signal.aborted;) {
      changed = false;
      const page = await entriesQuery.run(database, { from, limit: PAGE });
      for (const entry of page) if (!signal.aborted) yield entry;
      from += page.length;
      // A long backlog is all resolved promises, which would starve every other request.
      await new Promise<void>((resolve) => (page.length > 0 || changed ? setImmediate(resolve) : (wake = resolve)));
    }
  } finally {
    signal.removeEventListener("abort", onChange);
    unwatch();
  }
}
