import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Context } from "../platform/context.js";
import { invalid, toKnirvError } from "../platform/errors.js";
import { makePrivateFolder, syncFolder, temporaryBeside } from "../platform/write-file.js";
import { refuseOwnFile } from "./save.js";

export interface Destination {
  path: string;
  /** After a failure or a crash the file is as it was, never a part. */
  write(content: AsyncIterable<string | Uint8Array> | string): Promise<void>;
}

/** The file that `--out` names, for content of any size. It is checked now, before anything is paid or fetched. */
export function openDestination(ctx: Context, file: string, force: boolean): Destination {
  const path = resolve(ctx.cwd, file);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw invalid("not_a_file", `${path} is a folder.`, "Give the path of a file.");
  // A device or a pipe, such as /dev/stdout, is written to and never replaced.
  if (existing && !existing.isFile()) return { path, write: (content) => writeFile(path, content) };
  const refuseIfTaken = (): void => {
    if (!force && existsSync(path))
      throw invalid("file_exists", `${path} already exists.`, "Choose another path, or add --force.");
  };
  refuseOwnFile(ctx, path);
  refuseIfTaken();
  const target = existing ? realpathSync(path) : path;
  makePrivateFolder(dirname(target));
  accessSync(dirname(target), constants.W_OK);

  async function write(content: AsyncIterable<string | Uint8Array> | string): Promise<void> {
    const temporary = temporaryBeside(target);
    try {
      await writeFile(temporary, content, { flag: "wx", flush: true, signal: ctx.signal });
      refuseIfTaken();
      renameSync(temporary, target);
      syncFolder(dirname(target));
    } catch (error) {
      rmSync(temporary, { force: true });
      throw toKnirvError(error, path);
    }
  }
  return { path, write };
}
