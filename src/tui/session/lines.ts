import { splitWords } from "../../cli/words.js";
import { invalid } from "../../platform/errors.js";

/** A request for `ask` is prose, so its apostrophes open no quote. */
const REQUEST = /^\s*\?(.*)$/s;
const OPERATOR = /^(\|\|?|&&?|;|[12]?>>?|<)$/;

function isOpen(command: string): boolean {
  return !REQUEST.test(command) && splitWords(command).open !== undefined;
}

/** The commands of a text: one a line, except that an open quote or a backslash carries on. */
export function commandsOf(text: string): string[] {
  const commands: string[] = [];
  for (const line of text.split("\n")) {
    commands.push(isOpen(commands.at(-1) ?? "") ? `${commands.pop()}\n${line}` : line);
  }
  return commands;
}

export function isUnfinished(text: string): boolean {
  return isOpen(commandsOf(text).at(-1) ?? "");
}

/** A command's words. A leading `knirv` is dropped, so that a line from a hint or the docs can be pasted. */
export function wordsOf(command: string, userHome: string): string[] {
  const request = REQUEST.exec(command)?.[1]?.trim();
  if (request !== undefined) return request === "" ? ["help"] : ["ask", "--", request];
  const { words, open } = splitWords(command);
  if (open !== undefined) throw invalid("unfinished_line", `The line ends inside ${open}.`, "Close it.");
  const texts = words.map(({ text, start, end }) => {
    const typed = command.slice(start, end);
    if (OPERATOR.test(typed)) {
      const hint = "Use it in your system's shell, or quote it to mean the text itself.";
      throw invalid("shell_operator", `This shell runs one knirv command a line, and has no ${typed}.`, hint);
    }
    return /^~(\/|$)/.test(typed) ? userHome + text.slice(1) : text;
  });
  return texts[0] === "knirv" ? (texts.length > 1 ? texts.slice(1) : ["help"]) : texts;
}
