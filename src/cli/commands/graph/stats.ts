import { getGraphStats } from "../../../sdk/graph/stats.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv graph stats"],
  run: ({ ctx }) => getGraphStats(ctx),
  view: ({ problems, solved, refunded, skills, validated, proofs, bounties }) => ({
    kind: "card",
    fields: [
      ["Problems", `${problems} (${solved} solved, ${refunded} refunded)`],
      ["Bounties", `${bounties} NRN in escrow`],
      ["Skills", `${skills} (${validated} validated)`],
      ["Proofs", proofs],
    ],
  }),
});
