import { forgetNetwork } from "../../../sdk/network/profiles.js";
import { command } from "../../command.js";

export default command({
  details: "Use it only when you know why the node's key or history changed: whatever it shows next is trusted.",
  args: { network: { help: "A profile or a URL (default: the current network)", optional: true, complete: "profile" } },
  examples: ["knirv network forget team --yes"],
  run: ({ ctx, args }) => forgetNetwork(ctx, args.network),
  view: ({ forgotten }) => ({ kind: "note", text: `Forgot ${forgotten.join(" and ")}` }),
});
