import { removeServer } from "../../../../sdk/servers/manage.js";
import { command } from "../../../command.js";
import { SCOPE_OPTION, SERVER_NAME } from "./shared.js";

export default command({
  details: "Its tokens stay until `knirv mcp logout`, and what was registered from it stays on the ledger.",
  args: { name: SERVER_NAME },
  options: { scope: { ...SCOPE_OPTION, help: "Which to remove (default: the one in use)" } },
  examples: ["knirv mcp remove files"],
  run: ({ ctx, args, options }) => removeServer(ctx, args.name, options.scope),
  view: ({ name, file }) => ({ kind: "note", text: `Removed ${name} from ${file}` }),
});
