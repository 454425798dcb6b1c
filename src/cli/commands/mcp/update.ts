import { updateCapability } from "../../../sdk/capabilities/register.js";
import { command } from "../../command.js";
import { PUBLISH_OPTIONS, publishedView, publishRequest, signingContext } from "./publishing.js";

export default command({
  details:
    "Only the owner can. Earlier versions stay as they are, and are called as <id>@<version>. The price is kept unless a new one is given.",
  args: {
    source: {
      help: "A plugin's folder or package, a descriptor, or the capability to change",
      optional: true,
      complete: "file",
    },
  },
  options: PUBLISH_OPTIONS,
  examples: [
    "knirv mcp update examples/word-count",
    "knirv mcp update word-count.resource --version 1.0.1 --price 0.25",
  ],
  run: async ({ ctx, args, options }) =>
    updateCapability(signingContext(ctx, options), await publishRequest(ctx, args.source, options)),
  view: (capability) => publishedView("Published", capability),
});
