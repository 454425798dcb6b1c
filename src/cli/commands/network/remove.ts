import { removeNetwork } from "../../../sdk/network/profiles.js";
import { command } from "../../command.js";

export default command({
  details: "What is pinned for its URLs stays, and so do their tokens: see `network forget` and `auth logout`.",
  args: { name: { help: "The profile", complete: "profile" } },
  examples: ["knirv network remove team --yes"],
  run: ({ ctx, args }) => removeNetwork(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `Removed the network ${name}.` }),
});
