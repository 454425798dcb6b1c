import { getPrompt } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { INPUT_OPTION } from "../../../options.js";
import { contentViews, OUT_DIR_OPTION, saveIfAsked } from "./content.js";
import { ANSWERS_OPTION, inputOf, SERVER, TIMEOUT_OPTION } from "./shared.js";

export default command({
  args: {
    server: SERVER,
    prompt: { help: "The prompt's name" },
    "key=value": { help: "Its arguments", optional: true, variadic: true },
  },
  options: { input: INPUT_OPTION, answers: ANSWERS_OPTION, outDir: OUT_DIR_OPTION, timeout: TIMEOUT_OPTION },
  examples: ["knirv mcp prompt docs review language=TypeScript"],
  async run(call) {
    const { ctx, args } = call;
    const request = { ...args, ...(await inputOf(call)) };
    return saveIfAsked(call, args.prompt, await getPrompt(ctx, request));
  },
  view: (result, { ctx, args, options }) => contentViews(ctx, result, { name: args.prompt, folder: options.outDir }),
});
