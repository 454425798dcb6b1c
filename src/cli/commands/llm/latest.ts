import { getModel } from "../../../sdk/models/list.js";
import { command } from "../../command.js";
import { MODEL, modelCard } from "./shared.js";

export default command({
  args: { model: MODEL },
  examples: ["knirv llm latest tiny"],
  run: ({ ctx, args }) => getModel(ctx, args.model),
  view: modelCard,
});
