import type { Context } from "../platform/context.js";
import type { Front } from "./front.js";
import type { View } from "./output/view.js";

/** What can be offered for an argument or an option's value. */
export type Completion =
  "file" | "wallet" | "capability" | "record" | "setting" | "input" | "server" | "tool" | "agent" | "profile";

export interface Argument {
  help: string;
  optional?: true;
  /** It takes all remaining words, and may take none if it is optional. */
  variadic?: true;
  /** It can be another program's command line, whose options need a `--` before them. */
  program?: true;
  choices?: readonly string[];
  /** Its value must reach no history and no log. */
  secret?: true;
  complete?: Completion;
}

/** An option is a switch unless it has a `value`. Its key in camel case gives its flag: `maxPrice` is `--max-price`. */
export interface Option {
  help: string;
  /** What help calls its value. */
  value?: string;
  short?: string;
  /** Further keys that mean the same. */
  aliases?: readonly string[];
  required?: true;
  /** It may repeat, and gives a list. */
  multiple?: true;
  /** Matched whatever the case, with `-` and `_` alike. */
  choices?: readonly string[];
  parse?: (text: string) => unknown;
  /** Left out of help and completion. */
  hidden?: true;
  /** Its value must reach no history and no log. */
  secret?: true;
  complete?: Completion;
}

type Chosen<Spec> = Spec extends { choices: readonly (infer Choice)[] } ? Choice : string;
type Parsed<Spec> = Spec extends { parse: (text: string) => infer Value } ? Value : Chosen<Spec>;

export type ArgumentValues<Specs> = {
  [Name in keyof Specs]: Specs[Name] extends { variadic: true }
    ? string[]
    : Chosen<Specs[Name]> | (Specs[Name] extends { optional: true } ? undefined : never);
};

export type OptionValues<Specs> = {
  [Name in keyof Specs]: Specs[Name] extends { value: string }
    ? Specs[Name] extends { multiple: true }
      ? Parsed<Specs[Name]>[]
      : Parsed<Specs[Name]> | (Specs[Name] extends { required: true } ? never : undefined)
    : boolean;
};

/** Standard output, for a command that streams its result rather than returning it. */
export interface Output {
  /** Whether `--json` was given. */
  json: boolean;
  /** Whether a person is reading: a terminal, without `--json`. */
  terminal: boolean;
  /** Writes as it is, resolving when there is room for more. Untrusted text must be made safe first. */
  write(text: string): Promise<void>;
}

export interface Call<Args = Record<string, unknown>, Options = Record<string, unknown>> {
  ctx: Context;
  args: Args;
  options: Options;
  /** What they were read from. */
  words: readonly string[];
  out: Output;
  /** For a command that takes over the streams, or runs other commands. */
  front: Front;
  /** Whether `--verbose` was given, for a command that runs others. */
  verbose?: boolean;
}

interface Definition<Args, Options, Data> {
  /** What the summary in the command tree leaves out. */
  details?: string;
  args?: Args;
  options?: Options;
  /** Whole command lines. There is at least one, and a test parses each. */
  examples: readonly [string, ...string[]];
  /** Returns what `--json` prints. A command that streams returns `undefined`. */
  run(call: Call<ArgumentValues<Args>, OptionValues<Options>>): Data | Promise<Data>;
  /** How a person sees the result. */
  view?(data: Data, call: Call<ArgumentValues<Args>, OptionValues<Options>>): View | View[];
  /** Whether a result that is printed as usual still means exit code 1. */
  failed?(data: Data): boolean;
  /** For a command that runs others: the exit code that it passes on. Its result is not printed. */
  exitCode?(data: Data): number;
}

export interface Command {
  details?: string;
  args?: Record<string, Argument>;
  options?: Record<string, Option>;
  examples: readonly string[];
  run(call: Call): unknown;
  view?(data: unknown, call: Call): View | View[];
  failed?(data: unknown): boolean;
  exitCode?(data: unknown): number;
}

/** Defines a command, giving `run` and `view` the types that its arguments and options imply. */
export function command<
  const Args extends Record<string, Argument> = Record<never, never>,
  const Options extends Record<string, Option> = Record<never, never>,
  Data = undefined,
>(definition: Definition<Args, Options, Data>): Command {
  return definition as unknown as Command;
}

interface Named {
  summary: string;
  aliases?: readonly string[];
  /** Left out of help and completion. */
  hidden?: true;
}

/** A command whose code is loaded only when it runs or is explained. */
export interface Leaf extends Named {
  /** The daemon runs it, if there is one. */
  warm?: true;
  load(): Promise<{ default: Command }>;
}

export type Commands = Record<string, Leaf | Group>;

export interface Group extends Named {
  commands: Commands;
  examples: readonly string[];
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
