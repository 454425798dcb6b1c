import { removeRole } from "../../../sdk/agents/roles.js";
import { command } from "../../command.js";

export default command({
  args: { name: { help: "The role" } },
  examples: ["knirv udc role remove reader --yes"],
  run: ({ ctx, args }) => removeRole(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `Deleted the role ${name}.` }),
});
