import { getNodeInfo } from "../../../sdk/node/info.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv node info"],
  run: ({ ctx }) => getNodeInfo(ctx),
  view: ({ supply, ...info }) => ({
    kind: "card",
    fields: [
      ["Chain", info.chainId],
      ["Height", info.height],
      ["Entries", info.entries],
      ["Root", info.root],
      ["Last block", info.time],
      ["Verifier key", info.verifierKey],
      ["Operator", info.operator],
      ["Fee", `${info.fee} NRN`],
      ["Supply", `${supply.minted} NRN minted, ${supply.escrow} in escrow, ${supply.burned} burned`],
      ["Location", info.location],
    ],
  }),
});
