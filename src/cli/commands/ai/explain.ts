import { lastError } from "../../../sdk/ai/last-error.js";
import { suggestCommand } from "../../../sdk/ai/suggest.js";
import { command } from "../../command.js";
import { commandLine } from "../../words.js";
import { MODEL_OPTIONS } from "./options.js";
import { COMMAND_TREE } from "./tree.js";

export default command({
  details:
    "The model is sent the command that failed and its error, with secrets hidden. Its fix is shown, and never run.",
  options: MODEL_OPTIONS,
  examples: ["knirv explain"],
  async run({ ctx, options }) {
    const failure = lastError(ctx);
    const request = `This failed. Say why, and give the command that comes next.\n$ ${failure.command}\n${failure.code}: ${failure.message}\n${failure.hint}`;
    const { explanation, argv, model } = await suggestCommand(ctx, COMMAND_TREE, { ...options, request });
    return { failure, explanation, command: argv && commandLine(argv), argv, model };
  },
  view: ({ failure, explanation, command: fix }) => [
    { kind: "note", text: `$ ${failure.command}\n${failure.message}\n` },
    { kind: "text", text: fix ? `${explanation}\n\n  ${fix}` : explanation },
  ],
});
