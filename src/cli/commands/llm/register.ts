import { registerModel } from "../../../sdk/models/publish.js";
import { command } from "../../command.js";
import { FILE, modelCard, VERSION_OPTIONS } from "./shared.js";

export default command({
  details: "It burns the network's registration fee. The ledger holds the file's hash, and not the file.",
  args: { file: FILE },
  options: VERSION_OPTIONS,
  examples: ["knirv llm register weights.gguf --name tiny --version 1.0.0"],
  run: ({ ctx, args, options }) => registerModel(ctx, { ...args, ...options, locationHints: options.locationHint }),
  view: modelCard,
});
