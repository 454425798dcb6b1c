import { type Argument, type Command, flagOf, type Group, type Option } from "./command.js";
import { GLOBAL_OPTIONS } from "./globals.js";
import { visibleCommands } from "./resolve.js";

const WIDTH = 80;

function wrap(text: string, indent: number): string {
  const lines = [""];
  for (const word of text.split(" ")) {
    const line = lines.pop() ?? "";
    lines.push(
      ...(line !== "" && indent + line.length + word.length >= WIDTH ? [line, word] : [`${line} ${word}`.trim()]),
    );
  }
  return lines.join(`\n${" ".repeat(indent)}`);
}

function section(title: string, rows: readonly (readonly [term: string, meaning: string])[]): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  const lines = rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${wrap(meaning, width + 4)}`);
  return rows.length === 0 ? "" : [`${title}:`, ...lines].join("\n");
}

function page(parts: readonly (string | undefined)[], examples: readonly string[]): string {
  return `${[...parts, ["Examples:", ...examples].join("\n  ")].filter(Boolean).join("\n\n")}\n`;
}

function withChoices({ help, choices }: Argument | Option): string {
  return choices ? `${help}: ${choices.join(", ")}` : help;
}

export function argumentTerm(name: string, { optional, variadic }: Argument): string {
  return optional ? `[${name}${variadic ? "…" : ""}]` : `<${name}${variadic ? "…" : ""}>`;
}

function optionTerm(key: string, { value }: Option): string {
  return value === undefined ? flagOf(key) : `${flagOf(key)} <${value}>`;
}

export function argumentRows({ args = {} }: Command): [string, string][] {
  return Object.entries(args).map(([name, argument]) => [argumentTerm(name, argument), withChoices(argument)]);
}

export function optionRows(options: Record<string, Option> = {}): [string, string][] {
  const shown = Object.entries(options).filter(([, option]) => !option.hidden);
  return shown.map(([key, option]) => [
    `${option.short ? `-${option.short}, ` : ""}${optionTerm(key, option)}`,
    withChoices(option),
  ]);
}

export function usageOf(path: readonly string[], definition: Command): string {
  const options = Object.entries(definition.options ?? {}).filter(([, option]) => !option.hidden);
  const required = options.filter(([, option]) => option.required).map(([key, option]) => optionTerm(key, option));
  const optional = options.length > required.length ? ["[options]"] : [];
  return ["knirv", ...path, ...argumentRows(definition).map(([term]) => term), ...required, ...optional].join(" ");
}

export function commandHelp(path: readonly string[], summary: string, definition: Command): string {
  const globals = Object.keys(GLOBAL_OPTIONS).map(flagOf).join(" ");
  return page(
    [
      wrap(`${summary}.`, 0),
      `Usage: ${usageOf(path, definition)}`,
      definition.details && wrap(definition.details, 0),
      section("Arguments", argumentRows(definition)),
      section("Options", optionRows(definition.options)),
      `Global options (see knirv --help):\n  ${wrap(globals, 2)}`,
    ],
    definition.examples,
  );
}

export function groupHelp(path: readonly string[], group: Group): string {
  const version: Option = { help: "Print the version", short: "V" };
  return page(
    [
      wrap(`${group.summary}.`, 0),
      `Usage: ${["knirv", ...path].join(" ")} <command> [options]`,
      section(
        "Commands",
        visibleCommands(group).map(([name, { summary }]) => [name, summary]),
      ),
      path.length === 0 ? section("Global options", optionRows({ ...GLOBAL_OPTIONS, version })) : undefined,
    ],
    group.examples,
  );
}
