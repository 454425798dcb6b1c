import { initHome } from "../../sdk/config/init.js";
import { command } from "../command.js";

export default command({
  details: "Every command sets up what it needs, so this is optional. Running it again changes nothing.",
  examples: ["knirv init"],
  run: ({ ctx }) => initHome(ctx),
  view: (home) => [
    {
      kind: "card",
      title: "knirv is ready",
      fields: [
        ["Settings", home.settings],
        ["Data", home.data],
        ["Chain", home.chainId],
        ["Wallets", home.wallets.join(", ")],
      ],
    },
    { kind: "note", text: `Next: ${home.wallets.length === 0 ? "knirv wallet create <name>" : "knirv mcp list"}` },
  ],
});
