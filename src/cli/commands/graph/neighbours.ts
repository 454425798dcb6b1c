import { getNeighbours } from "../../../sdk/graph/links.js";
import { command } from "../../command.js";
import { parsePositive } from "../../options.js";
import { NODE, treeView } from "./shared.js";

export default command({
  args: { node: NODE },
  options: { depth: { help: "How many links to follow (default: 1)", value: "n", parse: parsePositive } },
  examples: ["knirv graph neighbours alice --depth 2"],
  run: ({ ctx, args, options }) => getNeighbours(ctx, { ...args, ...options }),
  view: treeView,
});
