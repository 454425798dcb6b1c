import { type JsonObject, textOf } from "../../../../platform/json.js";
import { describeTool, listItems } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { fieldsOf } from "../../../complete/fields.js";
import type { View } from "../../../output/view.js";
import { firstLine, SERVER, TIMEOUT_OPTION } from "./shared.js";

function toolView(tool: JsonObject): View[] {
  const rows = fieldsOf(tool.inputSchema).map(({ name, type, required, choices, fallback, description }) => [
    name,
    choices.length > 0 && type !== "boolean" ? choices.join(" | ") : type,
    required ? "required" : fallback,
    description,
  ]);
  return [
    { kind: "text", text: textOf(tool, "description") ?? textOf(tool, "name") ?? "" },
    {
      kind: "table",
      columns: ["Argument", { title: "Type", shrink: true }, "Default", { title: "Description", shrink: true }],
      rows,
      empty: "It takes no arguments.",
    },
  ];
}

export default command({
  args: { server: SERVER, tool: { help: "One tool, to see its arguments", optional: true, complete: "tool" } },
  options: { timeout: TIMEOUT_OPTION },
  examples: ["knirv mcp tools files", "knirv mcp tools files read_text_file"],
  run({ ctx, args: { server, tool }, options: { timeout: timeoutMs } }): Promise<JsonObject | JsonObject[]> {
    return tool === undefined
      ? listItems(ctx, "tools", { server, timeoutMs })
      : describeTool(ctx, { server, tool, timeoutMs });
  },
  view(tools, { args }) {
    if (!Array.isArray(tools)) return toolView(tools);
    const argumentsOf = ({ inputSchema }: JsonObject): string =>
      fieldsOf(inputSchema)
        .map(({ name, required }) => (required ? name : `[${name}]`))
        .join(" ");
    return {
      kind: "table",
      columns: ["Tool", { title: "Arguments", shrink: true }, { title: "Description", shrink: true }],
      rows: tools.map((tool) => [textOf(tool, "name"), argumentsOf(tool), firstLine(tool.description)]),
      empty: `${args.server} has no tools.`,
    };
  },
});
