import { invalid } from "../../../../platform/errors.js";
import { registerCapability } from "../../../../sdk/capabilities/register.js";
import { command } from "../../../command.js";
import { publishedView, SIGNING_OPTIONS, signingContext } from "../publishing.js";

export default command({
  details:
    "Each step is pinned to the latest version of its capability, unless it names one. Publish a later version with `knirv mcp update <file>`.",
  args: { file: { help: "The procedure, as JSON or YAML", optional: true, complete: "file" } },
  options: {
    ...SIGNING_OPTIONS,
    opschema: {
      help: "The Go CLI's way to name the file",
      value: "file",
      aliases: ["file", "descriptor"],
      hidden: true,
    },
  },
  examples: ["knirv mcp procedure register examples/capabilities/brief.yaml --price 0.1"],
  run({ ctx, args, options }) {
    const { price, fee, opschema: descriptor = args.file } = options;
    if (descriptor === undefined)
      throw invalid("missing_argument", "<file> is required.", "Give the procedure's file.");
    return registerCapability(signingContext(ctx, options), { descriptor, type: "PROCEDURE", price, fee });
  },
  view: (procedure) => publishedView("Registered", procedure),
});
