import { HOSTS } from "../../../../mcp/hosts.js";
import { REGISTRY_WAYS } from "../../../../mcp/import/registry-entry.js";
import { importServers } from "../../../../sdk/servers/import.js";
import { command } from "../../../command.js";
import { parsePair, SCOPE_OPTION } from "./shared.js";

export default command({
  details: `It reads a host's configuration, the registry's server.json and .mcpb bundles. A host's name stands for its usual file: ${HOSTS.join(", ")}. Nothing is started. An imported server runs with your own rights, so read the commands that are printed.`,
  args: { file: { help: "The file, or a host's name", complete: "file" } },
  options: {
    scope: SCOPE_OPTION,
    name: { help: "What to call the file's only server", value: "name" },
    from: { help: "Which of a server.json's packages to use", value: "kind", choices: REGISTRY_WAYS },
    set: {
      help: "A value for one of its settings",
      value: "key=value",
      multiple: true,
      secret: true,
      parse: (text: string) => parsePair(text),
    },
    force: { help: "Replace servers of the same names" },
  },
  examples: ["knirv mcp import claude-desktop", "knirv mcp import files.mcpb --set allowed_directories=/srv/docs"],
  run({ ctx, args, options: { set, force, ...options } }) {
    const values = new Map(set.map(([key]) => [key, set.filter(([other]) => other === key).map(([, value]) => value)]));
    return importServers(ctx, { ...options, source: args.file, values, replace: force });
  },
  view: (servers) => ({
    kind: "table",
    columns: ["Name", "Scope", "Target"],
    rows: servers.map(({ name, scope, target }) => [name, scope, target]),
    empty: "",
  }),
});
