import { objectsOf, textOf } from "../../../../platform/json.js";
import { listItems } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { firstLine, SERVER, TIMEOUT_OPTION } from "./shared.js";

export default command({
  args: { server: SERVER },
  options: { timeout: TIMEOUT_OPTION },
  examples: ["knirv mcp prompts docs"],
  run: ({ ctx, args, options }) => listItems(ctx, "prompts", { ...args, timeoutMs: options.timeout }),
  view: (prompts, { args }) => ({
    kind: "table",
    columns: ["Prompt", { title: "Arguments", shrink: true }, { title: "Description", shrink: true }],
    rows: prompts.map((prompt) => [
      textOf(prompt, "name"),
      objectsOf(prompt, "arguments")
        .map((one) => (one.required ? textOf(one, "name") : `[${textOf(one, "name")}]`))
        .join(" "),
      firstLine(prompt.description),
    ]),
    empty: `${args.server} has no prompts.`,
  }),
});
