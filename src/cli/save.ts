import { resolve } from "node:path";
import type { Context } from "../platform/context.js";
import { codeOf, invalid } from "../platform/errors.js";
import { writeAtomically } from "../platform/write-file.js";
import type { Option } from "./command.js";

export const FORCE_OPTION = { help: "Replace the file if it exists" } as const satisfies Option;

/** Writes the file that `--out` names, and returns its full path. One that exists is replaced only with `force`. */
export function saveFile(
  ctx: Context,
  file: string,
  content: string | Uint8Array,
  options: { force: boolean; secret?: true },
): string {
  const path = resolve(ctx.cwd, file);
  try {
    writeAtomically(path, content, { replace: options.force, mode: options.secret ? 0o600 : 0o666 });
  } catch (error) {
    throw codeOf(error) === "file_exists"
      ? invalid("file_exists", `${path} already exists.`, "Choose another path, or add --force.")
      : error;
  }
  return path;
}
