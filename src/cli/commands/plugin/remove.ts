import { removePlugin } from "../../../sdk/plugins/manage.js";
import { command } from "../../command.js";

export default command({
  details: "It deletes the stored packages and the permissions. The ledger and your own folders do not change.",
  args: { plugin: { help: "A plugin's name, id or path; with @version, that package alone", complete: "capability" } },
  examples: ["knirv plugin remove word-count --yes"],
  run: ({ ctx, args }) => removePlugin(ctx, args.plugin),
  view: ({ id, versions }) => ({ kind: "note", text: `Removed ${[id, versions.join(", ")].join(" ").trim()}.` }),
});
