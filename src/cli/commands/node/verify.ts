import { verifyNode } from "../../../sdk/node/info.js";
import { command } from "../../command.js";
import { PLACE_OPTIONS } from "./place.js";

export default command({
  details: "It checks every signature, root, balance and index row, and names the first that differs.",
  options: {
    key: { help: "The verifier key that the chain must have (default: the node's own)", value: "verifierKey" },
    ...PLACE_OPTIONS,
  },
  examples: ["knirv node verify"],
  run: ({ ctx, options }) => verifyNode(ctx, options),
  view: (log) => ({
    kind: "card",
    title: "The ledger is valid",
    fields: [
      ["Chain", log.chainId],
      ["Height", log.height],
      ["Entries", log.entries],
      ["Root", log.root],
    ],
  }),
});
