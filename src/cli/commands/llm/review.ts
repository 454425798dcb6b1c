import { reviewModel } from "../../../sdk/models/publish.js";
import { type Command, command } from "../../command.js";
import { modelCard } from "./shared.js";

function review(verb: "accept" | "reject"): Command {
  return command({
    details: "Only the model's owner may. Look at it first with: knirv llm fetch <proposal>",
    args: { proposal: { help: "The proposal's id" } },
    examples: [`knirv llm ${verb} 0x5f…`],
    run: ({ ctx, args }) => reviewModel(ctx, { ...args, accept: verb === "accept" }),
    view: modelCard,
  });
}

export const accept = review("accept");
export const reject = review("reject");
