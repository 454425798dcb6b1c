import { loginStatus } from "../../../sdk/network/auth.js";
import { command } from "../../command.js";
import { loginTable, TARGET } from "./logins.js";

export default command({
  details: "It never prints a token. It exits with 1 if a server refuses the token that it would be sent.",
  args: { target: { ...TARGET, help: "A service's name or a URL (default: all of the current network)" } },
  examples: ["knirv auth status"],
  run: ({ ctx, args }) => loginStatus(ctx, args.target),
  view: loginTable,
  failed: (logins) => logins.some(({ valid }) => valid === false),
});
