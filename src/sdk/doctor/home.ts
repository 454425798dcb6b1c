import { accessSync, constants, existsSync, lstatSync, readdirSync, type Stats, statfsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context } from "../../platform/context.js";
import { toKnirvError } from "../../platform/errors.js";
import { formatBytes, MIB } from "../../platform/limits.js";
import { isTemporary } from "../../platform/write-file.js";
import { examine, orElse, problem, quoted, type Result, warning } from "./finding.js";

/** Below the first, a commit may not fit. Below the second, a package may not. */
const [FULL_BYTES, LOW_BYTES] = [MIB, 64 * MIB];
/** A younger temporary file may belong to a command that is still running. */
const STALE_MS = 10 * 60_000;
/** The folders that knirv writes in, under the data folder. The rest may be the user's own. */
const OWN_FOLDERS = [
  "wallets",
  "agents",
  "unlocked",
  "tokens",
  "networks",
  "packages",
  "procedures",
  "memory",
  "bundles",
];
/** Of those, the ones whose files hold keys, tokens or private data. */
const SECRET_FOLDERS = ["daemon", "wallets", "agents", "unlocked", "tokens", "networks", "memory"];
const DEEPEST = 3;

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function checkFolder(wanted: string): Result[] {
  const path = nearestExisting(wanted);
  if (!statSync(path).isDirectory())
    return [problem("not_a_folder", `${path} is a file, not a folder.`, "Move it, or set KNIRV_HOME to a folder.")];
  try {
    accessSync(path, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw toKnirvError(error, path);
  }
  const { bavail, bsize, blocks } = statfsSync(path);
  const free = bavail * bsize;
  // Some network and virtual file systems report no size at all.
  if (free >= LOW_BYTES || blocks === 0) return [];
  const message = `The disk of ${path} has ${formatBytes(free)} free.`;
  return [
    free < FULL_BYTES
      ? problem("disk_full", message, "Free some space.")
      : warning("disk_low", message, "Free some space."),
  ];
}

function* entriesOf(folder: string, depth: number): Generator<[path: string, stats: Stats]> {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const path = join(folder, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) continue;
    yield [path, stats];
    if (stats.isDirectory() && depth > 1 && !isTemporary(name)) yield* entriesOf(path, depth - 1);
  }
}

/** Whether another user could reach a secret in `path`, or put one of their own there. */
function isExposed(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.mode & 0o077) === 0) return false;
  if (!stats.isDirectory() || (stats.mode & 0o022) !== 0) return true;
  return readdirSync(path).some((name) => !lstatSync(join(path, name)).isSymbolicLink() && isExposed(join(path, name)));
}

function checkModes({ paths, platform }: Context): Result[] {
  // Windows has access lists in place of modes.
  if (platform === "win32") return [];
  return [...new Set([paths.config, paths.data])].filter(existsSync).flatMap((folder) => {
    const { mode } = statSync(folder);
    const fix = `Run: chmod -R go-rwx ${quoted(folder)}`;
    if ((mode & 0o002) !== 0) return [problem("home_exposed", `Any user can change what is in ${folder}.`, fix)];
    if ((mode & 0o011) === 0) return [];
    const secrets = [...SECRET_FOLDERS, "mcp.json"].map((name) => join(folder, name));
    return secrets
      .filter(isExposed)
      .map((path) =>
        problem("home_exposed", `Other users can read or change ${path}.`, `Run: chmod -R go-rwx ${quoted(path)}`),
      );
  });
}

function checkLeftovers(ctx: Context): Result[] {
  const { config, data } = ctx.paths;
  const places = [
    ...[...new Set([config, data])].map((folder) => entriesOf(folder, 1)),
    ...OWN_FOLDERS.map((name) => entriesOf(join(data, name), name === "bundles" ? 1 : DEEPEST)),
  ];
  return places
    .flatMap((entries) => [...entries])
    .filter(([path, { mtimeMs }]) => isTemporary(path) && ctx.now() - mtimeMs > STALE_MS)
    .map(([path]) =>
      warning(
        "stray_file",
        `A command that was cut short left ${path}.`,
        `Nothing uses it. Run: rm -r ${quoted(path)}`,
      ),
    );
}

export async function checkHome(ctx: Context): Promise<Result[]> {
  const { config, data, cache } = ctx.paths;
  const results: Result[] = [];
  for (const folder of new Set([config, data, ...(cache.startsWith(data) ? [] : [cache])]))
    results.push(...(await examine(ctx, () => checkFolder(folder))));
  if (results.some(({ code }) => code === "not_a_folder")) return results;
  for (const look of [checkModes, checkLeftovers]) results.push(...(await examine(ctx, () => look(ctx))));
  return orElse(results, existsSync(data) ? `${data} is private and writable.` : `${data} will be made on first use.`);
}
