import { claimRewards, listRewards } from "../../../sdk/graph/rewards.js";
import { command } from "../../command.js";

export default command({
  details:
    "Solvers earn bounties, validators their rewards, and observers a fee on each call of the skill that solved their problem. Claiming also refunds your expired bounties, and costs no fee.",
  args: { action: { help: "What to do (default: list)", optional: true, choices: ["list", "claim"] } },
  options: { claim: { help: "The same as `claim`", hidden: true } },
  examples: ["knirv nrn rewards", "knirv nrn rewards claim"],
  run: async ({ ctx, args, options }) =>
    args.action === "claim" || options.claim ? claimRewards(ctx) : listRewards(ctx),
  view(result) {
    if (!Array.isArray(result))
      return {
        kind: "card",
        fields: [
          ["Claimed", `${result.claimed} NRN`],
          ["Balance", `${result.balance} NRN`],
        ],
      };
    return {
      kind: "table",
      columns: [
        "As",
        { title: "Earned", align: "right" },
        { title: "Unclaimed", align: "right" },
        { title: "Problem", shrink: true },
      ],
      rows: result.map(({ kind, earned, unclaimed, problem }) => [kind, earned, unclaimed, problem]),
      empty: "There is no reward yet. Find a problem to solve with: knirv graph problems",
    };
  },
});
