import { revokeGatewayTokens } from "../../../../sdk/gateway/tokens.js";
import { command } from "../../../command.js";

export default command({
  args: { token: { help: "A token's id, or an agent's name for all of its tokens", complete: "agent" } },
  examples: ["knirv mcp token revoke bot"],
  run: ({ ctx, args }) => revokeGatewayTokens(ctx, args.token),
  view: (tokens) => ({ kind: "note", text: `Revoked ${tokens.map(({ id }) => id).join(", ")}` }),
});
