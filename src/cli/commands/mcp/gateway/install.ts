import { HOSTS } from "../../../../mcp/hosts.js";
import { installGateway } from "../../../../sdk/gateway/install.js";
import { command } from "../../../command.js";
import { packageFile } from "../../../package-file.js";
import { OFFER_OPTIONS } from "./shared.js";

export default command({
  details:
    "All else in the host's file is kept, and so is a copy of it. --as, --node and --profile go into the entry; a password never does.",
  args: { host: { help: "The program that runs your agent", choices: HOSTS } },
  options: {
    ...OFFER_OPTIONS,
    name: { help: "What the host calls it (default: knirv)", value: "name" },
    scope: {
      help: "The host's file for you (default), or for this project",
      value: "scope",
      choices: ["user", "project"],
    },
    config: {
      help: "The host's file, if it is not in its usual place",
      value: "file",
      aliases: ["file"],
      complete: "file",
    },
    force: { help: "Replace another server of that name" },
  },
  examples: [
    "knirv mcp install claude-code --as bot",
    "knirv mcp install cursor --as bot --server files --scope project",
  ],
  run({ ctx, args: { host }, options: { allow, server: servers, search, maxPrice, name, scope, config, force } }) {
    const flags = [
      ...allow.flatMap((glob) => ["--allow", glob]),
      ...(search ? ["--search"] : []),
      ...(maxPrice ? ["--max-price", maxPrice] : []),
    ];
    const program = [process.execPath, packageFile("bin/knirv.js")];
    return installGateway(ctx, { host, program, flags, servers, name, scope, file: config, replace: force });
  },
  view: ({ host, name, file, backup }) => [
    {
      kind: "card",
      title: `Added ${name} to ${host}`,
      fields: [
        ["File", file],
        ["Backup", backup],
      ],
    },
    { kind: "note", text: `Restart ${host} to use it.` },
  ],
});
