import { listWallets } from "../../../sdk/wallet/list.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv wallet list"],
  run: ({ ctx }) => listWallets(ctx),
  view: (wallets) => ({
    kind: "table",
    columns: ["Name", "Address", "Default"],
    rows: wallets.map((wallet) => [wallet.name, wallet.address, wallet.default ? "default" : ""]),
    empty: "There is no wallet yet. Create one with: knirv wallet create <name>",
  }),
});
