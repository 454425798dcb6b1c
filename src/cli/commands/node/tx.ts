import { getTransaction } from "../../../sdk/node/lookup.js";
import { command } from "../../command.js";

export default command({
  args: { txHash: { help: "Its hash, which is also its record's id if it has one", complete: "record" } },
  examples: ["knirv node tx <txHash>"],
  run: ({ ctx, args }) => getTransaction(ctx, args.txHash),
  view: (tx) => ({
    kind: "card",
    fields: [
      ["Transaction", tx.txHash],
      ["Type", tx.type],
      ["Height", tx.height],
      ["Index", tx.index],
      ["Time", tx.time],
      ["From", tx.from],
      ["To", tx.to],
      ["Value", tx.value && `${tx.value} NRN`],
      ["Fee", tx.fee && `${tx.fee} NRN`],
      ["Sequence", tx.sequence],
      ["Payload", tx.payload === null ? undefined : JSON.stringify(tx.payload)],
    ],
  }),
});
