import { getServer } from "../../../../sdk/servers/manage.js";
import { command } from "../../../command.js";
import { SCOPE_OPTION, SERVER_NAME, serverCard } from "./shared.js";

export default command({
  details: "It is not started, and its secrets are hidden.",
  args: { name: SERVER_NAME },
  options: { scope: { ...SCOPE_OPTION, help: "Which to show (default: the one in use)" } },
  examples: ["knirv mcp get files"],
  run: ({ ctx, args, options }) => getServer(ctx, args.name, options.scope),
  view: (server) => serverCard(server),
});
