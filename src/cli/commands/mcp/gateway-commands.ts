import type { Commands } from "../../command.js";

export const gatewayCommands: Commands = {
  serve: { summary: "Give an agent capped, audited tools, as an MCP server", load: () => import("./gateway/serve.js") },
  install: { summary: "Add the gateway to a host's configuration", load: () => import("./gateway/install.js") },
  token: {
    summary: "Let agents on other machines use the gateway",
    commands: {
      create: { summary: "Make a token for an agent's certificate", load: () => import("./gateway/token-create.js") },
      list: { summary: "List the gateway's tokens", aliases: ["ls"], load: () => import("./gateway/token-list.js") },
      revoke: { summary: "Revoke a token", load: () => import("./gateway/token-revoke.js") },
    },
    examples: ["knirv mcp token create bot"],
  },
};
