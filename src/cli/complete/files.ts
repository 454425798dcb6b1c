import { readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import type { Candidate } from "./candidate.js";

/** The entries of the folder that `typed` is in. Hidden ones are offered once their dot is typed. */
export function fileCandidates(ctx: Context, typed: string): Candidate[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const start = typed.slice(folder.length);
  const path = resolve(
    ctx.cwd,
    folder.replace(/^~(?=\/)/, () => ctx.paths.userHome),
  );
  return readdirSync(path, { withFileTypes: true })
    .filter(({ name }) => name.startsWith(start) && (start !== "" || !name.startsWith(".")))
    .map((entry) => {
      const target = entry.isSymbolicLink() ? statSync(resolve(path, entry.name), { throwIfNoEntry: false }) : entry;
      return { value: `${folder}${entry.name}${target?.isDirectory() ? "/" : ""}` };
    });
}
