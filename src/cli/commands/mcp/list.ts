import { RESOURCE_TYPES } from "../../../protocol/descriptor.js";
import { listCapabilities } from "../../../sdk/capabilities/list.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";
import { capabilityTable, LISTING_OPTIONS } from "./capability-views.js";

export default command({
  options: {
    ...LISTING_OPTIONS,
    resourceType: { help: "Only this type of resource", value: "type", choices: RESOURCE_TYPES },
    limit: limitOption("all"),
  },
  examples: ["knirv mcp list", "knirv mcp list --type prompt --owner alice --json"],
  run: ({ ctx, options }) => listCapabilities(ctx, options),
  view: (capabilities, call) =>
    capabilityTable(capabilities, call, "No capability was found. Publish one with: knirv mcp register <folder>"),
});
