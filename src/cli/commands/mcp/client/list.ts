import { listServers } from "../../../../sdk/servers/health.js";
import { command } from "../../../command.js";
import { TIMEOUT_OPTION } from "./shared.js";

export default command({
  details: "Each server is started or reached, except a project's server that you have not approved.",
  options: {
    offline: { help: "Start and reach nothing" },
    timeout: { ...TIMEOUT_OPTION, help: "Seconds that each has to answer (default: 15)" },
  },
  examples: ["knirv mcp server list", "knirv mcp server list --offline --json"],
  run: ({ ctx, options }) => listServers(ctx, { check: !options.offline, timeoutMs: options.timeout }),
  view: (servers) => [
    {
      kind: "table",
      columns: [
        "Name",
        "Scope",
        "Status",
        { title: "Tools", align: "right" },
        "Protocol",
        { title: "Target", shrink: true },
      ],
      rows: servers.map((one) => [one.name, one.scope, one.status, one.tools, one.protocolVersion, one.target]),
      empty: "There is no server yet. Add one with: knirv mcp add <name> <url | -- command…>",
    },
    ...servers.flatMap(({ error }) =>
      error ? [{ kind: "note" as const, text: `${error.message}\n${error.hint}` }] : [],
    ),
  ],
});
