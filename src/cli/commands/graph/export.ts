import { drawGraph, GRAPH_FORMATS } from "../../../sdk/graph/draw.js";
import { getNeighbours, getWholeGraph } from "../../../sdk/graph/links.js";
import { command } from "../../command.js";
import { parsePositive } from "../../options.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { NODE } from "./shared.js";

export default command({
  details: "With a node, only what is near it.",
  args: { node: { ...NODE, optional: true } },
  options: {
    format: { help: "The language (default: dot)", value: "format", choices: GRAPH_FORMATS },
    depth: { help: "How many links to follow from the node (default: 2)", value: "n", parse: parsePositive },
    out: { help: "Write it to this file", value: "file", complete: "file" },
    force: FORCE_OPTION,
  },
  examples: ["knirv graph export | dot -Tsvg > graph.svg", "knirv graph export alice --format mermaid"],
  async run({ ctx, args: { node }, options: { format = "dot", depth = 2, out, force } }) {
    const graph = await (node === undefined ? getWholeGraph(ctx) : getNeighbours(ctx, { node, depth }));
    const text = drawGraph(graph, format);
    return { format, text, ...graph, file: out && saveFile(ctx, out, text, { force }) };
  },
  view: ({ text, file }) => (file ? { kind: "note", text: `Wrote ${file}` } : { kind: "text", text }),
});
