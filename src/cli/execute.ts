import { resolve } from "node:path";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";
import { KIB } from "../platform/limits.js";
import { decodePassword, readBytes } from "../platform/read-file.js";
import type { Call, Command } from "./command.js";
import { EXIT_CODES } from "./exit-codes.js";
import type { Front } from "./front.js";
import { choicesOf, type Globals } from "./globals.js";
import { safeJson } from "./output/safe-text.js";
import { parseWords } from "./parse.js";

export function readPasswordFile(cwd: string, file: string): string {
  return decodePassword(readBytes(resolve(cwd, file), 64 * KIB), file);
}

async function readGivenPassword(
  { world, inherited }: Front,
  { passwordFile, passwordStdin }: Globals,
): Promise<string | undefined> {
  if (passwordFile !== undefined) return readPasswordFile(world.cwd, passwordFile);
  if (passwordStdin) return decodePassword(await world.readStdin(), "Standard input");
  if (inherited) return inherited.givenPassword();
  // CI systems set a missing secret to the empty string.
  return world.env.KNIRV_PASSWORD || undefined;
}

function contextOf(front: Front, globals: Globals): Context {
  if (globals.passwordFile !== undefined && globals.passwordStdin) {
    throw invalid(
      "conflicting_options",
      "--password-file and --password-stdin both give the password.",
      "Keep one of them.",
    );
  }
  let password: Promise<string | undefined> | undefined;
  return {
    ...front.world,
    choices: choicesOf(globals, front.world.env, front.inherited?.choices),
    ui: front.ui(globals),
    givenPassword: () => (password ??= readGivenPassword(front, globals)),
  };
}

/** Parses a command's words, runs it and prints its result. */
export async function execute(
  path: readonly string[],
  definition: Command,
  words: readonly string[],
  front: Front,
): Promise<number> {
  const { args, options, globals } = parseWords(path, definition, words);
  const out = { json: globals.json, terminal: front.terminal && !globals.json, write: front.write };
  const call: Call = { ctx: contextOf(front, globals), args, options, words, out, front, verbose: globals.verbose };
  const data: unknown = await definition.run(call);
  if (definition.exitCode) return definition.exitCode(data);
  if (data === undefined) return 0;
  if (globals.json) await front.write(safeJson(data));
  else await front.show([definition.view?.(data, call) ?? { kind: "json" as const, value: data }].flat());
  return definition.failed?.(data) ? EXIT_CODES.failed : 0;
}
