import { latestModel } from "../../../sdk/models/list.js";
import { command } from "../../command.js";
import { MODEL, modelCard } from "./shared.js";

export default command({
  details: "The name may be left out where the network has one model.",
  args: { model: { ...MODEL, optional: true } },
  examples: ["knirv llm latest tiny"],
  run: ({ ctx, args }) => latestModel(ctx, args.model),
  view: modelCard,
});
