import { useWallet } from "../../../sdk/wallet/choose.js";
import { command } from "../../command.js";

export default command({
  args: { name: { help: "The wallet", complete: "wallet" } },
  examples: ["knirv wallet use alice"],
  run: ({ ctx, args }) => useWallet(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `${name} is now the default wallet.` }),
});
