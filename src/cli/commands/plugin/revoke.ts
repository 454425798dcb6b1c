import { revokePlugin } from "../../../sdk/plugins/manage.js";
import { command } from "../../command.js";

export default command({
  args: { plugin: { help: "A plugin's name, id or path", complete: "capability" } },
  examples: ["knirv plugin revoke weather"],
  run: ({ ctx, args }) => revokePlugin(ctx, args.plugin),
  view: ({ id }) => ({ kind: "note", text: `${id} has no permissions now. Its next run asks again.` }),
});
