import { listCapabilities } from "../../../../sdk/capabilities/list.js";
import { command } from "../../../command.js";
import { limitOption } from "../../../options.js";
import { capabilityTable, LISTING_OPTIONS } from "../capability-views.js";

export default command({
  details: "The price is the procedure's own. `knirv mcp procedure info` adds its steps'.",
  options: { owner: LISTING_OPTIONS.owner, after: LISTING_OPTIONS.after, limit: limitOption("all") },
  examples: ["knirv mcp procedure list"],
  run: ({ ctx, options }) => listCapabilities(ctx, { ...options, type: "PROCEDURE" }),
  view: (procedures, call) =>
    capabilityTable(procedures, call, "No procedure was found. Publish one with: knirv mcp procedure register <file>"),
});
