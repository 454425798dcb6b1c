import { listRoles } from "../../../sdk/agents/roles.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv udc role list"],
  run: ({ ctx }) => listRoles(ctx),
  view: (roles) => ({
    kind: "table",
    columns: ["Role", "Budget", "Per call", "Rate", "Expires", { title: "Allows", shrink: true }],
    rows: roles.map(({ name, budget, maxPerCall, rate, expires, allow = [], permissions = [] }) => [
      name,
      budget,
      maxPerCall,
      rate,
      expires,
      [...allow, ...permissions].join(" "),
    ]),
    empty: "There is no role yet. Define one with: knirv udc role set <name> --allow <glob>",
  }),
});
