import { proposeModel } from "../../../sdk/models/publish.js";
import { command } from "../../command.js";
import { FILE, modelCard, VERSION_OPTIONS } from "./shared.js";

export default command({
  details: "It burns the registration fee, whether or not the owner accepts it.",
  args: { file: FILE },
  options: VERSION_OPTIONS,
  examples: ["knirv llm propose weights.gguf --name tiny --version 1.1.0"],
  run: ({ ctx, args, options }) => proposeModel(ctx, { ...args, ...options, locationHints: options.locationHint }),
  view: modelCard,
});
