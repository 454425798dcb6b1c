import { parseDuration } from "../../../platform/time.js";
import { openTokens } from "../../../sdk/node/storage.js";
import { SCOPES } from "../../../sdk/node/tokens.js";
import { command } from "../../command.js";
import { DATABASE_OPTION } from "./place.js";

export default command({
  details: "The token is shown once: the node keeps only its hash. A running node takes it at once.",
  args: { name: { help: "Whose it is, as logs will show" } },
  options: {
    scope: {
      help: "What it may do (default: read, write and upload)",
      value: "scope",
      multiple: true,
      choices: SCOPES,
    },
    expires: {
      help: "How long it lasts, such as 30d (default: until it is revoked)",
      value: "time",
      parse: parseDuration,
    },
    ...DATABASE_OPTION,
  },
  examples: ["knirv node token create ada", "knirv node token create prometheus --scope metrics --expires 90d"],
  run: async ({ ctx, args: { name }, options }) =>
    (await openTokens(ctx, options)).create({ name, scopes: options.scope, lifetimeMs: options.expires }),
  view: ({ token, scopes }) => [
    { kind: "text", text: token },
    { kind: "note", text: `Its scopes: ${scopes.join(", ")}. It is not shown again. Use it with: knirv auth login` },
  ],
});
