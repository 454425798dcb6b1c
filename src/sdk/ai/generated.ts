import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { isPackagePath } from "../../protocol/manifest.js";
import type { TestCase } from "../../protocol/validation.js";
import type { CaseRun } from "../validation/cases.js";
import { type ModelChoices, wrongReply } from "./converse.js";

export const PROCEDURE_FILE = "procedure.json";
export const TESTS_FILE = "tests.json";
const MAX_GENERATED_FILES = 50;
const FEWEST_TESTS = 2;

/** It may become a folder's name. */
export const NameSchema = v.pipe(
  v.string(),
  v.regex(/^[a-z][a-z0-9-]{0,62}$/, "must be lower-case letters, digits and dashes"),
);

export interface GenerateRequest extends ModelChoices {
  description: string;
  /** A folder that is empty or missing. The result's name, unless given. */
  output?: string | undefined;
}

export interface Generated {
  name: string;
  folder: string;
  files: string[];
  /** How many test cases it passed. The model wrote them too. */
  tests: number;
  /** A procedure's steps that cannot run in the sandbox, and for which the model made up outputs. */
  standIns?: string[];
  attempts: number;
  model: string;
}

export function asFile(json: unknown): string {
  return `${JSON.stringify(json, null, 2)}\n`;
}

/** A model's path is a stranger's: it must stay inside the folder, and be no hidden file that another tool would run. */
export function checkPaths(paths: readonly string[]): void {
  if (paths.length > MAX_GENERATED_FILES) throw wrongReply(`There are more than ${MAX_GENERATED_FILES} files.`);
  const folded = paths.map((path) => path.toLowerCase());
  for (const [index, path] of folded.entries()) {
    const isPlain = isPackagePath(path) && /^(\w[\w.-]{0,99}\/){0,8}\w[\w.-]{0,99}$/.test(path);
    const clashes = folded.some((other, at) => at !== index && `${other}/`.startsWith(`${path}/`));
    if (!isPlain || clashes) throw wrongReply(`"${paths[index]}" is not a plain, unique path inside the folder.`);
  }
}

export function requireExpectations(tests: readonly TestCase[]): void {
  if (tests.length >= FEWEST_TESTS && tests.every(({ output }) => output !== undefined)) return;
  throw wrongReply(`Give at least ${FEWEST_TESTS} test cases, each with its exact output.`);
}

export function requirePasses(runs: readonly CaseRun[]): void {
  const failures = runs.flatMap(({ name, passed, problem }, index) =>
    passed ? [] : [`Test ${name ?? index + 1} failed: ${problem}`],
  );
  if (failures.length > 0) throw wrongReply(failures.join("\n"));
}

export function requireEmptyFolder(ctx: Context, output: string): string {
  const folder = resolve(ctx.cwd, output);
  if (!existsSync(folder) || readdirSync(folder).length === 0) return folder;
  throw invalid("folder_not_empty", `${folder} is not empty.`, "Choose another folder with --output.");
}

/** Without `output`, the first free folder of that name, so that a paid-for answer is not thrown away. */
function folderFor(ctx: Context, name: string, output: string | undefined): string {
  if (output !== undefined) return requireEmptyFolder(ctx, output);
  let folder = resolve(ctx.cwd, name);
  for (let number = 2; existsSync(folder); number++) folder = resolve(ctx.cwd, `${name}-${number}`);
  return folder;
}

/** Writes files whose paths have been checked. It replaces none. */
export function writeGenerated(
  ctx: Context,
  name: string,
  output: string | undefined,
  files: ReadonlyMap<string, string>,
): { folder: string; files: string[] } {
  const folder = folderFor(ctx, name, output);
  for (const [path, content] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { flag: "wx" });
  }
  return { folder, files: [...files.keys()].toSorted() };
}
