import { openTokens } from "../../../sdk/node/storage.js";
import { command } from "../../command.js";
import { DATABASE_OPTION } from "./place.js";

export default command({
  options: DATABASE_OPTION,
  examples: ["knirv node token list"],
  run: async ({ ctx, options }) => (await openTokens(ctx, options)).list(),
  view: (tokens) => ({
    kind: "table",
    columns: ["Name", "Scopes", "Created", "Expires"],
    rows: tokens.map(({ name, scopes, created, expires, expired }) => [
      name,
      scopes.join(","),
      created,
      expired ? "expired" : (expires ?? "never"),
    ]),
    empty: "There are no tokens. Make one: knirv node token create <name>",
  }),
});
