import { invalid } from "../platform/errors.js";
import { closest } from "../platform/suggest.js";
import { flagOf, type Group, type Leaf, type Option } from "./command.js";
import { GLOBAL_OPTIONS } from "./globals.js";

export interface Resolved {
  /** The command's own names, whichever aliases were typed. */
  path: string[];
  node: Leaf | Group;
  /** The words that are not part of the command's name. */
  rest: string[];
}

export function isGroup(node: Leaf | Group): node is Group {
  return "commands" in node;
}

export function visibleCommands({ commands }: Group): [name: string, node: Leaf | Group][] {
  return Object.entries(commands).filter(([, node]) => !node.hidden);
}

export function childOf({ commands }: Group, word: string): [name: string, node: Leaf | Group] | undefined {
  return Object.entries(commands).find(([name, { aliases }]) => name === word || aliases?.includes(word));
}

/** Every command below `group` that is not hidden, by its path. */
export function leavesOf(group: Group, prefix: readonly string[] = []): [path: string[], leaf: Leaf][] {
  return visibleCommands(group).flatMap(([name, node]): [string[], Leaf][] =>
    isGroup(node) ? leavesOf(node, [...prefix, name]) : [[[...prefix, name], node]],
  );
}

export function spellingsOf(key: string, { aliases = [], short }: Option): string[] {
  return [...[key, ...aliases].map(flagOf), ...(short ? [`-${short}`] : [])];
}

function findGlobal(flag: string): Option | undefined {
  return Object.entries<Option>(GLOBAL_OPTIONS).find(([key, option]) => spellingsOf(key, option).includes(flag))?.[1];
}

function unknownCommand(root: Group, group: Group, path: readonly string[], word: string): Error {
  const near = closest(
    word,
    visibleCommands(group).map(([name]) => name),
  );
  const elsewhere = leavesOf(root).filter(([names]) => names.at(-1) === word);
  const guess = near === undefined ? (elsewhere.length === 1 ? elsewhere[0]?.[0] : undefined) : [...path, near];
  const here = ["knirv", ...path].join(" ");
  const hint = `${guess ? `Did you mean "knirv ${guess.join(" ")}"? ` : ""}See the commands: ${here} --help`;
  return invalid("unknown_command", `"${word}" is not a command of ${here}.`, hint);
}

/** Walks down the tree as far as the words name commands. It loads nothing. */
export function resolveCommand(root: Group, argv: readonly string[]): Resolved {
  const words = [...argv];
  const [path, rest]: [string[], string[]] = [[], []];
  let node: Leaf | Group = root;
  while (isGroup(node)) {
    const word = words.shift();
    if (word === undefined) break;
    if (word === "help") {
      rest.push("--help");
    } else if (word.startsWith("-")) {
      const [flag = ""] = word.split("=");
      const option = findGlobal(flag);
      if (!option) {
        const hint = `A command's own options follow its name. See: ${["knirv", ...path].join(" ")} --help`;
        throw invalid("unknown_option", `${flag} is not a global option.`, hint);
      }
      rest.push(word, ...words.splice(0, option.value !== undefined && word === flag ? 1 : 0));
    } else {
      const child = childOf(node, word);
      if (!child) throw unknownCommand(root, node, path, word);
      path.push(child[0]);
      node = child[1];
    }
  }
  return { path, node, rest: [...rest, ...words] };
}

/** Whether a switch is among the words before `--`. For what must be known even when they do not parse. */
export function hasSwitch(argv: readonly string[], ...flags: string[]): boolean {
  const end = argv.indexOf("--");
  return argv.slice(0, end < 0 ? undefined : end).some((word) => flags.includes(word));
}
