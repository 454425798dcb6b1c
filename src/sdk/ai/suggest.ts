import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { parseShape } from "../../platform/shape.js";
import { converse, type ModelChoices, wrongReply } from "./converse.js";

const ReplySchema = v.object({
  explanation: v.pipe(v.string(), v.maxLength(4000)),
  argv: v.nullish(v.array(v.string()), null),
});

const INSTRUCTIONS = `You help a user of the command line "knirv". Reply with one JSON object and nothing else:
{"explanation": "<one to three plain sentences>", "argv": ["<the words after knirv>", ...] or null}
Use only the commands and options listed below. Give one command, with no shell syntax. Give null if none fits, or if you
would have to guess a value. Never add --yes or a password. <hidden-1> and the like stand for text that you may not see:
copy them as they are.`;

export interface Suggestion {
  explanation: string;
  /** The words after `knirv`, or `null` when no command fits. */
  argv: string[] | null;
  model: string;
}

/** What a front knows of its own commands. */
export interface CommandTree {
  reference(): Promise<string>;
  /** Throws unless the words are a command that a model may propose. */
  check(argv: readonly string[]): Promise<void>;
}

/** A command for a request in plain words. It is only checked here, and never run. */
export function suggestCommand(
  ctx: Context,
  tree: CommandTree,
  request: ModelChoices & { request: string },
): Promise<Suggestion> {
  return converse(ctx, {
    ...request,
    system: async () => `${INSTRUCTIONS}\n\n${await tree.reference()}`,
    maxTokens: 4096,
    async accept(reply, mask) {
      const { explanation, argv: given } = parseShape(ReplySchema, reply, (problem) =>
        wrongReply(`In the reply, ${problem}.`),
      );
      const argv = given?.slice(given[0] === "knirv" ? 1 : 0).map((word) => mask.reveal(word)) ?? null;
      if (argv) await tree.check(argv);
      return { explanation, argv };
    },
  });
}
