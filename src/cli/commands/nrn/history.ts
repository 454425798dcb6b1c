import { getHistory } from "../../../sdk/nrn/balance.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";
import { addressNamer } from "../../output/names.js";

export default command({
  details: "Newest first. A fee has a row of its own. A pipe and --json also get each transaction's hash.",
  args: {
    who: { help: "An address or a wallet's name (default: the current wallet)", optional: true, complete: "wallet" },
  },
  options: { limit: limitOption(50) },
  examples: ["knirv nrn history", "knirv nrn history bob --limit 10"],
  run: ({ ctx, args, options }) => getHistory(ctx, { ...args, ...options }),
  view(items, call) {
    const nameOf = addressNamer(call);
    const hashes = !call.out.terminal;
    return {
      kind: "table",
      columns: [
        "Time",
        "Type",
        { title: "Amount", align: "right" },
        { title: "Balance", align: "right" },
        { title: "With", shrink: true },
      ],
      rows: items.map((item) => [
        item.time,
        item.type,
        item.amount,
        item.balance,
        nameOf(item.counterparty),
        ...(hashes ? [item.txHash] : []),
      ]),
      empty: "This balance has never changed. Get some NRN with: knirv nrn faucet",
    };
  },
});
