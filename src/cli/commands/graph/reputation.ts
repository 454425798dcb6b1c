import { getReputation } from "../../../sdk/graph/stats.js";
import { command } from "../../command.js";

export default command({
  args: { who: { help: "An address or a wallet (default: the current one)", optional: true, complete: "wallet" } },
  examples: ["knirv graph reputation alice"],
  run: ({ ctx, args }) => getReputation(ctx, args.who),
  view: ({ address, score, solved, rejected, upheld, overruled, posted, observed }) => ({
    kind: "card",
    fields: [
      ["Address", address],
      ["Score", score],
      ["Solver", `${solved} bounties won, ${rejected} proposals rejected`],
      ["Validator", `${upheld} verdicts upheld, ${overruled} overruled`],
      ["Observer", `${posted} problems posted, ${observed} of them solved`],
    ],
  }),
});
