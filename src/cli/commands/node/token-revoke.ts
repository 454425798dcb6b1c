import { openTokens } from "../../../sdk/node/storage.js";
import { command } from "../../command.js";
import { DATABASE_OPTION } from "./place.js";

export default command({
  details: "A running node refuses it from the next request on, and ends its event streams within 15 seconds.",
  args: { name: { help: "The token's name" } },
  options: DATABASE_OPTION,
  examples: ["knirv node token revoke ada"],
  run: async ({ ctx, args, options }) => ({
    ...(await (await openTokens(ctx, options)).revoke(args.name)),
    revoked: true,
  }),
  view: ({ name }) => ({ kind: "note", text: `Revoked the token ${name}.` }),
});
