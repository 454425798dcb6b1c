import { describePermissions } from "../../../protocol/manifest.js";
import { allowPlugin } from "../../../sdk/plugins/manage.js";
import { command } from "../../command.js";

export default command({
  details:
    "Use it before an agent or a script calls the plugin. The options are for an MCP bundle, whose manifest cannot ask.",
  args: { plugin: { help: "A published plugin, or the path of one", complete: "capability" } },
  options: {
    network: { help: "A host that the bundle may connect to", value: "host", multiple: true },
    read: { help: "A folder that it may read", value: "folder", multiple: true, complete: "file" },
    write: { help: "A folder that it may read and change", value: "folder", multiple: true, complete: "file" },
    env: { help: "A variable that it may see", value: "name", multiple: true },
  },
  examples: ["knirv plugin allow weather --yes", "knirv plugin allow weather.mcpb --network api.weather.example"],
  run: ({ ctx, args, options }) => allowPlugin(ctx, args.plugin, options),
  view: ({ name, granted }) => ({
    kind: "note",
    text: `${name} may ${describePermissions(granted) || "reach nothing, and asks for nothing"}.`,
  }),
});
