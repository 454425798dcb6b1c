import { approveServer } from "../../../../sdk/servers/manage.js";
import { command } from "../../../command.js";
import { SERVER_NAME } from "./shared.js";

export default command({
  details: "A project's server runs a command that came with the project. Any change to it needs approval again.",
  args: { name: SERVER_NAME },
  examples: ["knirv mcp approve files"],
  run: ({ ctx, args }) => approveServer(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `${name} is approved.` }),
});
