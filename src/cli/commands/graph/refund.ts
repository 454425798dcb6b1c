import { refundProblem } from "../../../sdk/graph/post.js";
import { command } from "../../command.js";
import { PROBLEM, problemCard } from "./shared.js";

export default command({
  details: "Anyone may ask, at no fee. `knirv nrn rewards claim` does it for all of your own.",
  args: { problem: PROBLEM },
  examples: ["knirv graph refund 0x5f…"],
  run: ({ ctx, args }) => refundProblem(ctx, args.problem),
  view: (problem, call) => problemCard(problem, call, "Refunded the bounty"),
});
