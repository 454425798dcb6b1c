import { requestFaucet } from "../../../sdk/nrn/faucet.js";
import { command } from "../../command.js";

export default command({
  args: { amount: { help: "NRN (default: 1000)", optional: true } },
  options: {
    to: { help: "An address or a wallet's name (default: the current wallet)", value: "who", complete: "wallet" },
  },
  examples: ["knirv nrn faucet", "knirv nrn faucet 50 --to bob"],
  run: ({ ctx, args, options }) => requestFaucet(ctx, { ...args, ...options }),
  view: ({ amount, address, balance, txHash }) => ({
    kind: "card",
    title: `Received ${amount} NRN`,
    fields: [
      ["Address", address],
      ["Balance", `${balance} NRN`],
      ["Transaction", txHash],
    ],
  }),
});
