import { showWallet } from "../../../sdk/wallet/list.js";
import { command } from "../../command.js";

export default command({
  args: { name: { help: "The wallet (default: the current one)", optional: true, complete: "wallet" } },
  examples: ["knirv wallet show alice"],
  run: ({ ctx, args }) => showWallet(ctx, args.name),
  view: (wallet) => ({
    kind: "card",
    fields: [
      ["Name", wallet.name],
      ["Address", wallet.address],
      ["Default", wallet.default],
      ["Public key", wallet.publicKey],
      ["Account", wallet.account],
      ["Created", wallet.createdAt],
      ["File", wallet.file],
    ],
  }),
});
