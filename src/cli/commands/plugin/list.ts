import { describePermissions } from "../../../protocol/manifest.js";
import { listPlugins } from "../../../sdk/plugins/manage.js";
import { command } from "../../command.js";

export default command({
  details: "For all that is published, use: knirv mcp list --type plugin",
  examples: ["knirv plugin list"],
  run: ({ ctx }) => listPlugins(ctx),
  view: (plugins) => ({
    kind: "table",
    columns: ["Plugin", "Runtime", "Versions", "May"],
    rows: plugins.map(({ id, runtime, versions, granted }) => [
      id,
      runtime,
      versions.join(", "),
      describePermissions(granted),
    ]),
    empty: "This home has no plugin yet. Start one with: knirv plugin init <folder>",
  }),
});
