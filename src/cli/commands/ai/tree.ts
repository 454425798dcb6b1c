import { wrongReply } from "../../../sdk/ai/converse.js";
import type { CommandTree } from "../../../sdk/ai/suggest.js";
import type { Option } from "../../command.js";
import { GLOBAL_OPTIONS } from "../../globals.js";
import { optionRows, usageOf } from "../../help.js";
import { safeLine } from "../../output/safe-text.js";
import { parseWords } from "../../parse.js";
import { hasSwitch, isGroup, leavesOf, resolveCommand } from "../../resolve.js";
import { ROOT } from "../index.js";

/** These run further commands, which nobody would have confirmed. */
const NOT_FOR_MODELS = ["ask", "explain", "shell"];

async function check(argv: readonly string[]): Promise<void> {
  // What the user is shown must be all that they confirm.
  if (argv.some((word) => safeLine(word) !== word))
    throw wrongReply("A word may have no line break or control character.");
  const { path, node, rest } = resolveCommand(ROOT, argv);
  if (hasSwitch(rest, "--help", "-h")) return;
  if (isGroup(node) || NOT_FOR_MODELS.includes(path[0] ?? ""))
    throw wrongReply(`"knirv ${path.join(" ")}" is not a command to propose.`);
  const definition = (await node.load()).default;
  const { globals, options } = parseWords(path, definition, rest);
  const secrets = Object.entries(definition.options ?? {}).filter(
    ([key, { secret }]) => secret && [options[key] ?? []].flat().length > 0,
  );
  if (globals.yes || secrets.length > 0) throw wrongReply("Only the user may give --yes or a secret. Leave it out.");
}

async function reference(): Promise<string> {
  const describe = (options?: Record<string, Option>): string[] =>
    optionRows(options).map(([term, help]) => `  ${term}: ${help}`);
  const lines = ["Options of every command:", ...describe(GLOBAL_OPTIONS)];
  for (const [path, leaf] of leavesOf(ROOT).filter(([[name = ""]]) => !NOT_FOR_MODELS.includes(name))) {
    const definition = (await leaf.load()).default;
    lines.push(`${usageOf(path, definition)}: ${leaf.summary}`, ...describe(definition.options));
  }
  return lines.join("\n");
}

/** The commands as a model is shown them, and as its answer is checked. Both come from the definitions. */
export const COMMAND_TREE: CommandTree = { reference, check };
