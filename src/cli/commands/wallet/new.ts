import type { Command } from "../../command.js";
import create from "./create.js";
import { unusedName } from "./shared.js";

export default {
  ...create,
  args: { name: { help: "What to call it (default: wallet-1, wallet-2…)", optional: true } },
  examples: ["knirv wallet new"],
  run: (call) => create.run({ ...call, args: { name: call.args.name ?? unusedName(call.ctx) } }),
} satisfies Command;
