import { Command as Parser, CommanderError, Option as ParserOption } from "commander";
import { invalid, KnirvError } from "../platform/errors.js";
import { didYouMean } from "../platform/suggest.js";
import { type Command, flagOf, type Option } from "./command.js";
import { GLOBAL_OPTIONS, type Globals } from "./globals.js";
import { usageOf } from "./help.js";
import { spellingsOf } from "./resolve.js";

export interface Parsed {
  args: Record<string, unknown>;
  options: Record<string, unknown>;
  globals: Globals;
}

function choose(label: string, text: string, choices: readonly string[]): string {
  const fold = (word: string): string => word.toLowerCase().replaceAll("_", "-");
  const choice = choices.find((candidate) => fold(candidate) === fold(text));
  if (choice !== undefined) return choice;
  throw invalid(
    "bad_choice",
    `${label} cannot be "${text}".`,
    didYouMean(text, choices, `It is one of: ${choices.join(", ")}.`),
  );
}

function convert(flag: string, { choices, parse }: Option, text: string): unknown {
  if (choices) return choose(flag, text, choices);
  try {
    return parse ? parse(text) : text;
  } catch (error) {
    throw error instanceof KnirvError ? invalid(error.code, `${flag}: ${error.message}`, error.hint) : error;
  }
}

/** Splits the words into operands and the texts given for each option. A switch's text is empty. */
function split(
  options: Record<string, Option>,
  words: readonly string[],
  help: string,
): { operands: string[]; given: Map<string, string[]> } {
  const parser = new Parser()
    .exitOverride()
    .helpOption(false)
    .configureOutput({ outputError: () => undefined });
  const given = new Map<string, string[]>();
  for (const [key, option] of Object.entries(options)) {
    for (const flag of spellingsOf(key, option)) {
      const parserOption = new ParserOption(option.value === undefined ? flag : `${flag} <${option.value}>`);
      parser.addOption(parserOption);
      parser.on(`option:${parserOption.name()}`, (text?: string) =>
        given.set(key, [...(given.get(key) ?? []), text ?? ""]),
      );
    }
  }
  try {
    const { operands, unknown } = parser.parseOptions([...words]);
    // Only the flag is shown, since its value may be a secret.
    const [flag] = unknown[0]?.split("=") ?? [];
    if (flag === undefined) return { operands, given };
    const flags = Object.keys(options).filter((key) => !options[key]?.hidden);
    throw invalid(
      "unknown_option",
      `${flag} is not an option of this command.`,
      didYouMean(flag, flags.map(flagOf), help),
    );
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw invalid("missing_value", `${/'(.*)'/.exec(error.message)?.[1] ?? "An option"} needs its value.`, help);
  }
}

/** Checks a command's words against its definition, and types them. */
export function parseWords(path: readonly string[], definition: Command, words: readonly string[]): Parsed {
  const usage = `Usage: ${usageOf(path, definition)}`;
  const own = definition.options ?? {};
  const takesProgram = Object.values(definition.args ?? {}).some(({ program }) => program);
  const help = `${takesProgram ? "Another program's options go after --. " : ""}See the options: knirv ${path.join(" ")} --help`;
  const { operands, given } = split({ ...GLOBAL_OPTIONS, ...own }, words, help);

  function valueOf(key: string, option: Option): unknown {
    const texts = given.get(key) ?? [];
    if (option.value === undefined) return texts.length > 0;
    if (option.required && texts.length === 0)
      throw invalid("missing_option", `${flagOf(key)} <${option.value}> is required.`, usage);
    const values = texts.map((text) => convert(flagOf(key), option, text));
    return option.multiple ? values : values.at(-1);
  }
  const valuesOf = (specs: Record<string, Option>): Record<string, unknown> =>
    Object.fromEntries(Object.entries(specs).map(([key, option]) => [key, valueOf(key, option)]));

  const args: Record<string, unknown> = {};
  for (const [name, { optional, variadic, choices }] of Object.entries(definition.args ?? {})) {
    const taken = operands
      .splice(0, variadic ? Infinity : 1)
      .map((text) => (choices ? choose(`<${name}>`, text, choices) : text));
    if (taken.length === 0 && !optional) throw invalid("missing_argument", `<${name}> is required.`, usage);
    args[name] = variadic ? taken : taken[0];
  }
  if (operands.length > 0) {
    const message = `There ${operands.length === 1 ? "is 1 argument" : `are ${operands.length} arguments`} too many.`;
    throw invalid("extra_argument", message, `Quote a value that has spaces. ${usage}`);
  }
  return { args, options: valuesOf(own), globals: valuesOf(GLOBAL_OPTIONS) as Globals };
}
