import type { Argument, Command, Completion, Group, Leaf, Option } from "./command.js";
import { ROOT } from "./commands/index.js";
import { GLOBAL_OPTIONS } from "./globals.js";
import { childOf, isGroup, spellingsOf } from "./resolve.js";

/** One argument or option that a line gives. A switch's text is empty. */
export interface Given {
  name: string;
  spec: Argument | Option;
  text: string;
}

/** What can be told of a line that may be unfinished or wrong. */
export interface Scan {
  path: string[];
  node: Leaf | Group;
  definition: Command | undefined;
  /** The command's own, then the global ones. */
  options: Record<string, Option>;
  given: Given[];
  /** The words that mean nothing here. */
  strays: string[];
  /** The option whose value comes next. */
  awaiting: [key: string, option: Option] | undefined;
  /** The arguments that are still to come. A variadic one stays. */
  remaining: [name: string, argument: Argument][];
  /** Whether `--` has ended the options. */
  literal: boolean;
}

export function findOption({ options }: Scan, flag: string): [key: string, option: Option] | undefined {
  return Object.entries(options).find(([key, option]) => spellingsOf(key, option).includes(flag));
}

function takeOption(scan: Scan, word: string): void {
  const [, flag = word, text] = /^(--[^=]+)=(.*)$/s.exec(word) ?? /^(-\w)(.+)$/s.exec(word) ?? [];
  const found = findOption(scan, flag);
  if (!found) scan.strays.push(word);
  else if (found[1].value !== undefined && text === undefined) scan.awaiting = found;
  else scan.given.push({ name: found[0], spec: found[1], text: text ?? "" });
}

async function takeName(scan: Scan, group: Group, word: string): Promise<void> {
  if (word === "help") return;
  const child = scan.strays.length === 0 ? childOf(group, word) : undefined;
  if (!child) return void scan.strays.push(word);
  scan.path.push(child[0]);
  scan.node = child[1];
  if (isGroup(scan.node)) return;
  scan.definition = (await scan.node.load()).default;
  scan.options = { ...scan.definition.options, ...GLOBAL_OPTIONS, ...scan.definition.options };
  scan.remaining = Object.entries(scan.definition.args ?? {});
}

function takeArgument(scan: Scan, text: string): void {
  const [next] = scan.remaining;
  if (!next) return void scan.strays.push(text);
  scan.given.push({ name: next[0], spec: next[1], text });
  if (!next[1].variadic) scan.remaining.shift();
}

/** Reads words as `parseWords` would, but never refuses them. */
export async function scanWords(words: readonly string[], root: Group = ROOT): Promise<Scan> {
  const scan: Scan = {
    path: [],
    node: root,
    definition: undefined,
    options: GLOBAL_OPTIONS,
    given: [],
    strays: [],
    awaiting: undefined,
    remaining: [],
    literal: false,
  };
  for (const word of words) {
    if (scan.awaiting) {
      scan.given.push({ name: scan.awaiting[0], spec: scan.awaiting[1], text: word });
      scan.awaiting = undefined;
    } else if (word === "--" && !scan.literal) scan.literal = true;
    else if (/^-[^\d]/.test(word) && !scan.literal) takeOption(scan, word);
    else if (isGroup(scan.node)) await takeName(scan, scan.node, word);
    else takeArgument(scan, word);
  }
  return scan;
}

export function givenFor({ given }: Scan, name: string): string | undefined {
  return given.findLast((one) => one.name === name)?.text;
}

/** The texts given wherever this kind of thing is expected. */
export function givenAs({ given }: Scan, kind: Completion): string[] {
  return given.filter(({ spec }) => spec.complete === kind).map(({ text }) => text);
}
