import { existsSync, realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Context } from "../platform/context.js";
import { codeOf, invalid } from "../platform/errors.js";
import { writeAtomically } from "../platform/write-file.js";
import type { Option } from "./command.js";

export const FORCE_OPTION = { help: "Replace the file if it exists" } as const satisfies Option;

/** The folders of the home that hold what cannot be made again. */
const KEPT_FOLDERS = ["wallets", "agents", "networks"];

/** Even `--force` does not replace a key or a ledger. */
export function refuseOwnFile({ paths }: Context, path: string): void {
  if (!existsSync(path)) return;
  const folders = KEPT_FOLDERS.map((name) => join(paths.data, name)).filter(existsSync);
  // A pipe, such as /dev/stdout may be, has no real path.
  const real = statSync(path).isFile() ? realpathSync.native(path) : "";
  if (folders.some((folder) => real.startsWith(realpathSync.native(folder) + sep)))
    throw invalid("own_file", `${path} is one of knirv's own keys or ledgers.`, "Choose another path.");
}

/** Writes the file that `--out` names, and returns its full path. One that exists is replaced only with `force`. */
export function saveFile(
  ctx: Context,
  file: string,
  content: string | Uint8Array,
  options: { force: boolean; secret?: true },
): string {
  const path = resolve(ctx.cwd, file);
  refuseOwnFile(ctx, path);
  try {
    writeAtomically(path, content, { replace: options.force, mode: options.secret ? 0o600 : 0o666 });
  } catch (error) {
    throw codeOf(error) === "file_exists"
      ? invalid("file_exists", `${path} already exists.`, "Choose another path, or add --force.")
      : error;
  }
  return path;
}
