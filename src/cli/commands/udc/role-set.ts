import { setRole } from "../../../sdk/agents/roles.js";
import { command } from "../../command.js";
import { GRANT_OPTIONS, grantOf, MORE_GLOBS } from "./shared.js";

export default command({
  details: "A certificate copies its roles when it is issued, so changing a role changes no certificate.",
  args: { name: { help: "What to call the role" }, glob: MORE_GLOBS },
  options: GRANT_OPTIONS,
  examples: ["knirv udc role set traveller --permission skill_invoke:travel --permission nrn_transfer:limit:100"],
  run: ({ ctx, args, options }) => setRole(ctx, { name: args.name, ...grantOf(options, args.glob) }),
  view: ({ name }) => ({ kind: "note", text: `Saved. Use it with: knirv udc issue <agent> --role ${name}` }),
});
