import { getBalance } from "../../../sdk/nrn/balance.js";
import { command } from "../../command.js";

export default command({
  args: {
    who: { help: "An address or a wallet's name (default: the current wallet)", optional: true, complete: "wallet" },
  },
  examples: ["knirv nrn balance", "knirv nrn balance bob --json"],
  run: ({ ctx, args }) => getBalance(ctx, args.who),
  view: ({ balance }, { out }) => ({ kind: "text", text: out.terminal ? `${balance} NRN` : balance }),
});
