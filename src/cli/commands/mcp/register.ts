import { registerCapability } from "../../../sdk/capabilities/register.js";
import { command } from "../../command.js";

export default command({
  details: "The current wallet becomes the owner, and is paid the price of each successful call.",
  args: { source: { help: "A plugin's folder or package", complete: "file" } },
  options: { price: { help: "The price of one call (default: 0)", value: "NRN" } },
  examples: ["knirv mcp register examples/word-count --price 0.5"],
  run: ({ ctx, args, options }) => registerCapability(ctx, { ...args, ...options }),
  view: (capability) => ({
    kind: "card",
    title: `Registered ${capability.name} ${capability.version}`,
    fields: [
      ["Id", capability.id],
      ["URI", capability.uri],
      ["Owner", capability.owner],
      ["Price", `${capability.price} NRN`],
      ["Content", capability.contentHash],
      ["Record", capability.recordId],
    ],
  }),
});
