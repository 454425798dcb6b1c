import { statSync } from "node:fs";
import { join } from "node:path";
import { LEDGER_FILE } from "../../ledger/local.js";
import { SERVER_RESOURCES } from "../../mcp/connect.js";
import type { Context } from "../../platform/context.js";
import { createResources, type Resources } from "../../platform/resources.js";
import { localLedgerFolder } from "../../sdk/ledger.js";

const MAX_WARM_SERVERS = 32;

/** What is worth keeping between commands. An unlocked wallet is not among it, so each command needs its password. */
const KEPT = /^(ledger:|mcp:|agent:|guarded-http:|bubblewrap:|sandbox-threads$|checked-plugins$)/;

export interface Warmth {
  /** Runs a command with resources of its own, laid over those that are kept. */
  during<T>(work: (resources: Resources) => Promise<T>): Promise<T>;
  servers(): number;
}

export function createWarmth(ctx: Context): Warmth {
  const servers = new Set<string>();
  const ledgerFile = (): number | undefined =>
    statSync(join(localLedgerFolder(ctx), LEDGER_FILE), { throwIfNoEntry: false })?.ino;
  let [running, openFile] = [0, ledgerFile()];

  async function during<T>(work: (resources: Resources) => Promise<T>): Promise<T> {
    const [own, file] = [createResources(), ledgerFile()];
    running++;
    try {
      // A restored ledger is another file.
      if (openFile !== (openFile = file)) await ctx.resources.release("ledger:");
      return await work({
        use(key, open, close) {
          if (key.startsWith(SERVER_RESOURCES)) servers.add(key);
          return (KEPT.test(key) ? ctx.resources : own).use(key, open, close);
        },
        release: (prefix = "") => (KEPT.test(prefix) ? ctx.resources : own).release(prefix),
      });
    } finally {
      openFile ??= ledgerFile();
      await own.release();
      if (--running === 0 && servers.size > MAX_WARM_SERVERS) {
        servers.clear();
        await ctx.resources.release(SERVER_RESOURCES);
      }
    }
  }

  return { during, servers: () => servers.size };
}
