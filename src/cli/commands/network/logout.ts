import { logout } from "../../../sdk/network/auth.js";
import { command } from "../../command.js";
import { TARGET } from "./logins.js";

export default command({
  details: "A gateway ends the session too. A node's token works until its operator revokes it.",
  args: { target: TARGET },
  examples: ["knirv auth logout"],
  run: ({ ctx, args }) => logout(ctx, args.target),
  view: (origins) =>
    origins.map(({ origin, removed }) => ({
      kind: "note",
      text: removed ? `Removed the token for ${origin}.` : `No token was kept for ${origin}.`,
    })),
});
