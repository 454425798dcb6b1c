import { describeCapability } from "../../../sdk/capabilities/list.js";
import { command } from "../../command.js";
import { describeFields } from "../../output/fields.js";

export default command({
  args: { capability: { help: "An id, a name or a URI, with an optional @version", complete: "capability" } },
  examples: ["knirv mcp info word-count", "knirv mcp info word-count@1.0.0 --json"],
  run: ({ ctx, args }) => describeCapability(ctx, args.capability),
  view: (capability) => ({
    kind: "card",
    title: `${capability.name} ${capability.version}`,
    fields: [
      ["Description", capability.description],
      ["Id", capability.id],
      ["URI", capability.uri],
      ["Type", [capability.type, capability.resourceType].filter(Boolean).join(" / ")],
      ["Owner", capability.owner],
      ["Price", `${capability.price} NRN`],
      ["Uses", capability.uses],
      ["Input", describeFields(capability.inputSchema)],
      ["Output", describeFields(capability.outputSchema)],
      ["Content", capability.contentHash],
      ["Published", capability.publishedAt],
      ["Versions", capability.versions.map(({ version }) => version).join(", ")],
    ],
  }),
});
