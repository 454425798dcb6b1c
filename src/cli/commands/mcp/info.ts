import { describeCapability } from "../../../sdk/capabilities/list.js";
import { command } from "../../command.js";
import { CAPABILITY, capabilityFields, ID_OPTION, namedCapability } from "./capability-views.js";

export default command({
  args: { capability: { ...CAPABILITY, optional: true } },
  options: { id: ID_OPTION },
  examples: ["knirv mcp info word-count", "knirv mcp info word-count@1.0.0 --json"],
  run: ({ ctx, args, options }) => describeCapability(ctx, namedCapability(options.id, args.capability)),
  view: (capability) => ({
    kind: "card",
    title: `${capability.name} ${capability.version}`,
    fields: capabilityFields(capability),
  }),
});
