import { createGatewayToken } from "../../../../sdk/gateway/tokens.js";
import { command } from "../../../command.js";

export default command({
  details:
    "Its holder acts as the agent, within that certificate. It is shown once, and stops working when the certificate is replaced.",
  args: { agent: { help: "An agent whose key is in this home", complete: "agent" } },
  examples: ["knirv mcp token create bot"],
  run: ({ ctx, args }) => createGatewayToken(ctx, args.agent),
  view: ({ token, id }) => [
    { kind: "text", text: token },
    { kind: "note", text: `Send it as "Authorization: Bearer <token>". To revoke it: knirv mcp token revoke ${id}` },
  ],
});
