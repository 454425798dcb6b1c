import { checkServer } from "../../../../sdk/servers/health.js";
import { command } from "../../../command.js";
import { SERVER_NAME, serverCard, TIMEOUT_OPTION } from "./shared.js";

export default command({
  args: { name: SERVER_NAME },
  options: { timeout: { ...TIMEOUT_OPTION, help: "Seconds that it has to answer (default: 15)" } },
  examples: ["knirv mcp server info files"],
  run: ({ ctx, args, options }) => checkServer(ctx, args.name, { timeoutMs: options.timeout }),
  view: (server) => serverCard(server),
  failed: ({ status }) => status !== "ok",
});
