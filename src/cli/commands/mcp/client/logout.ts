import { logoutOfServer } from "../../../../sdk/servers/login.js";
import { command } from "../../../command.js";
import { SERVER } from "./shared.js";

export default command({
  args: { server: SERVER },
  examples: ["knirv mcp logout docs"],
  run: ({ ctx, args }) => logoutOfServer(ctx, args.server),
  view: ({ name, loggedOut }) => ({
    kind: "note",
    text: loggedOut ? `Logged out of ${name}.` : `You were not logged in to ${name}.`,
  }),
});
