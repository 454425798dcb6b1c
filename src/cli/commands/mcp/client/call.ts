import { callTool } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { ASSIGNMENTS, INPUT_OPTION } from "../../../options.js";
import { contentViews, OUT_DIR_OPTION, saveIfAsked } from "./content.js";
import { ANSWERS_OPTION, inputOf, SERVER, TIMEOUT_OPTION } from "./shared.js";

export default command({
  details:
    "Nothing is paid or recorded. Text is printed; images and other binary content are saved to files, whose paths are printed. A result with isError exits 1.",
  args: { server: SERVER, tool: { help: "The tool's name", complete: "tool" }, "key=value": ASSIGNMENTS },
  options: { input: INPUT_OPTION, answers: ANSWERS_OPTION, outDir: OUT_DIR_OPTION, timeout: TIMEOUT_OPTION },
  examples: [
    "knirv mcp call files read_text_file path=README.md",
    "knirv mcp call docs search --input @query.json --json",
  ],
  async run(call) {
    const { ctx, args } = call;
    const request = { ...args, ...(await inputOf(call)) };
    return saveIfAsked(call, args.tool, await callTool(ctx, request));
  },
  view: (result, { ctx, args, options }) => contentViews(ctx, result, { name: args.tool, folder: options.outDir }),
  failed: ({ isError }) => isError === true,
});
