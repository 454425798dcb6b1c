import { transfer } from "../../../sdk/nrn/transfer.js";
import { command } from "../../command.js";

export default command({
  details: "The network's fee is paid on top of the amount.",
  args: {
    to: { help: "An address or a wallet's name", complete: "wallet" },
    amount: { help: "NRN, with up to six decimal places" },
  },
  examples: ["knirv nrn transfer bob 2.5", "knirv nrn transfer alice 10 --wallet bob"],
  run: ({ ctx, args }) => transfer(ctx, args),
  view: ({ amount, from, to, fee, txHash }) => ({
    kind: "card",
    title: `Sent ${amount} NRN`,
    fields: [
      ["From", from],
      ["To", to],
      ["Fee", `${fee} NRN`],
      ["Transaction", txHash],
    ],
  }),
});
