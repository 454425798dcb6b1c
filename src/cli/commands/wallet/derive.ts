import { deriveWallet } from "../../../sdk/wallet/derive.js";
import { command } from "../../command.js";
import { parseCount } from "../../options.js";
import { newWalletCard } from "./shared.js";

export default command({
  details: "The new wallet is m/44'/118'/0'/0/<n> of the same recovery phrase, and starts with the same password.",
  args: { name: { help: "What to call it" } },
  options: {
    from: { help: "The wallet that has the phrase (default: the current one)", value: "wallet", complete: "wallet" },
    account: { help: "Which account (default: the next that is not here)", value: "n", parse: parseCount },
  },
  examples: ["knirv wallet derive savings --from alice"],
  run: ({ ctx, args, options }) => deriveWallet(ctx, { ...args, ...options }),
  view: (wallet) => newWalletCard(`Added account ${wallet.account} as`, wallet),
});
