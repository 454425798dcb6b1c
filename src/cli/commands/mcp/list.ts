import { CAPABILITY_TYPES, RESOURCE_TYPES } from "../../../protocol/descriptor.js";
import { listCapabilities } from "../../../sdk/capabilities/list.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";
import { addressNamer } from "../../output/names.js";

export default command({
  options: {
    type: { help: "Only this type", value: "type", choices: CAPABILITY_TYPES },
    resourceType: { help: "Only this type of resource", value: "type", choices: RESOURCE_TYPES },
    owner: { help: "Only those of this address or wallet", value: "who", complete: "wallet" },
    limit: limitOption("all"),
    after: { help: "Start after this id, for the next page", value: "id", complete: "capability" },
  },
  examples: ["knirv mcp list", "knirv mcp list --owner alice --json"],
  run: ({ ctx, options }) => listCapabilities(ctx, options),
  view(capabilities, call) {
    const nameOf = addressNamer(call);
    return {
      kind: "table",
      columns: [
        "Id",
        "Version",
        { title: "Price", align: "right" },
        { title: "Uses", align: "right" },
        { title: "Owner", shrink: true },
        { title: "Description", shrink: true },
      ],
      rows: capabilities.map(({ id, version, price, uses, owner, description }) => [
        id,
        version,
        price,
        uses,
        nameOf(owner),
        description,
      ]),
      empty: "No capability was found. Publish one with: knirv mcp register <folder>",
    };
  },
});
