import type { Prompts } from "../platform/context.js";
import { interrupted } from "../platform/errors.js";
import { safeLine, safeText } from "./output/safe-text.js";

type Library = typeof import("./prompt-library.js");

interface Terminal {
  input: NodeJS.ReadableStream;
  output: NodeJS.WritableStream;
  signal: AbortSignal;
}

/** Questions on a terminal, one at a time. The library loads only when one is asked. */
export function createPrompts(terminal: Terminal): Prompts {
  let previous: Promise<unknown> = Promise.resolve();

  function ask<T>(question: (library: Library) => Promise<T>): Promise<T> {
    const answer = previous.then(async () => {
      try {
        return await question(await import("./prompt-library.js"));
      } catch (error) {
        throw error instanceof Error && /^(Exit|Abort)PromptError$/.test(error.name) ? interrupted() : error;
      }
    });
    previous = answer.catch(() => undefined);
    return answer;
  }

  return {
    password: (message) => ask(({ password }) => password({ message: safeLine(message), mask: true }, terminal)),
    confirm: (message) => ask(({ confirm }) => confirm({ message: safeText(message), default: false }, terminal)),
    text: (message, initial) =>
      ask(({ input }) => input({ message: safeLine(message), default: initial && safeLine(initial) }, terminal)),
    choose: (message, choices) =>
      ask(({ select }) =>
        select(
          { message: safeLine(message), choices: choices.map((value) => ({ value, name: safeLine(value) })) },
          terminal,
        ),
      ),
  };
}
