import { getProblem } from "../../../sdk/graph/problems.js";
import { command } from "../../command.js";
import { PROBLEM, problemCard } from "./shared.js";

export default command({
  details: "Its --json output serves as a file for `knirv validate try --tests`.",
  args: { problem: PROBLEM },
  examples: ["knirv graph show 0x5f…"],
  run: ({ ctx, args }) => getProblem(ctx, args.problem),
  view: (problem, call) => [
    problemCard(problem, call),
    { kind: "note", text: "\nTest cases:" },
    { kind: "json", value: problem.tests },
  ],
});
