import { listGatewayTokens } from "../../../../sdk/gateway/tokens.js";
import { command } from "../../../command.js";

export default command({
  examples: ["knirv mcp token list"],
  run: ({ ctx }) => listGatewayTokens(ctx),
  view: (tokens) => ({
    kind: "table",
    columns: ["Id", "Agent", "Created"],
    rows: tokens.map(({ id, agent, createdAt }) => [id, agent, createdAt]),
    empty: "There is no token. Make one with: knirv mcp token create <agent>",
  }),
});
