import { listAgents } from "../../../sdk/agents/list.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv udc list"],
  run: ({ ctx }) => listAgents(ctx),
  view: (agents) => ({
    kind: "table",
    columns: [
      "Agent",
      "Status",
      { title: "Spent", align: "right" },
      { title: "Budget", align: "right" },
      "Expires",
      { title: "Allows", shrink: true },
    ],
    rows: agents.map(({ agent, status, spent, budget, expiresAt, allow, permissions }) => [
      agent,
      status,
      spent,
      budget,
      expiresAt,
      [...allow, ...permissions].join(" "),
    ]),
    empty: "There is no agent yet. Make one with: knirv udc issue <agent> --allow <glob> --budget <NRN>",
  }),
});
