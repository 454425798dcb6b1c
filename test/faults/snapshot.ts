import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** Every file under `folder` with its mode and hash, but for SQLite's shared memory and empty logs, and the cache. */
export function snapshot(folder: string): Record<string, string> {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return Object.fromEntries(
    names.flatMap((name) => {
      const stats = statSync(join(folder, name));
      const isPassing = name.endsWith("-shm") || (name.endsWith("-wal") && stats.size === 0);
      if (!stats.isFile() || isPassing || /^(cache|locks)\//.test(name)) return [];
      const hash = createHash("sha256").update(readFileSync(join(folder, name)));
      return [[name, `${stats.mode.toString(8)} ${hash.digest("hex")}`]];
    }),
  );
}
