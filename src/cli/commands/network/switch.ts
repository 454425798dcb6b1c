import { switchNetwork } from "../../../sdk/network/profiles.js";
import { command } from "../../command.js";

export default command({
  args: { name: { help: "A profile, or local", complete: "profile" } },
  examples: ["knirv network switch team", "knirv network switch local"],
  run: ({ ctx, args }) => switchNetwork(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `The default network is now ${name}.` }),
});
