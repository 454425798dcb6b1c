import { textOf } from "../../../../platform/json.js";
import { listItems } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { firstLine, SERVER, TIMEOUT_OPTION } from "./shared.js";

export default command({
  args: { server: SERVER },
  options: { templates: { help: "List its URI templates instead" }, timeout: TIMEOUT_OPTION },
  examples: ["knirv mcp resources docs", "knirv mcp resources docs --templates"],
  run: ({ ctx, args, options }) =>
    listItems(ctx, options.templates ? "resourceTemplates" : "resources", { ...args, timeoutMs: options.timeout }),
  view: (resources, { args }) => ({
    kind: "table",
    columns: ["URI", "Type", { title: "Description", shrink: true }],
    rows: resources.map((one) => [
      textOf(one, "uri") ?? textOf(one, "uriTemplate"),
      textOf(one, "mimeType"),
      firstLine(one.description ?? one.name),
    ]),
    empty: `${args.server} lists none.`,
  }),
});
