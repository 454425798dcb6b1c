import { findPath } from "../../../sdk/graph/links.js";
import { command } from "../../command.js";
import { parsePositive } from "../../options.js";
import { NODE, treeView } from "./shared.js";

export default command({
  args: { from: NODE, to: NODE },
  options: { maxDepth: { help: "The most links (default: 6)", value: "n", parse: parsePositive } },
  examples: ["knirv graph path alice bob"],
  run: ({ ctx, args, options }) => findPath(ctx, { ...args, ...options }),
  view: treeView,
});
