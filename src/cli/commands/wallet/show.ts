import { showWallet } from "../../../sdk/wallet/list.js";
import { command } from "../../command.js";
import { WALLET } from "./shared.js";

export default command({
  args: { name: WALLET },
  examples: ["knirv wallet show alice"],
  run: ({ ctx, args }) => showWallet(ctx, args.name),
  view: (wallet) => ({
    kind: "card",
    fields: [
      ["Name", wallet.name],
      ["Address", wallet.address],
      ["Default", wallet.default],
      ["Unlocked until", wallet.unlockedUntil],
      ["Public key", wallet.publicKey],
      ["Account", wallet.account],
      ["Created", wallet.createdAt],
      ["File", wallet.file],
    ],
  }),
});
