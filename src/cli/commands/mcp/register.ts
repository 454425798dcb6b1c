import { registerCapability } from "../../../sdk/capabilities/register.js";
import { command } from "../../command.js";
import { PUBLISH_OPTIONS, publishedView, publishRequest, signingContext } from "./publishing.js";

export default command({
  details:
    "The current wallet becomes the owner, and is paid the price of each successful call; without --price a call is free. A descriptor is public for good.",
  args: { source: { help: "A plugin's folder or package, or a descriptor", optional: true, complete: "file" } },
  options: PUBLISH_OPTIONS,
  examples: [
    "knirv mcp register examples/word-count --price 0.5",
    "knirv mcp register examples/capabilities/summarise.yaml",
    "knirv mcp register --file cities.csv --type dataset --location-hint https://example.com/cities.csv",
  ],
  run: async ({ ctx, args, options }) =>
    registerCapability(signingContext(ctx, options), await publishRequest(ctx, args.source, options)),
  view: (capability) => publishedView("Registered", capability),
});
