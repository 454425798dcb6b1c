import { CALL_INTERACTIONS } from "../../../protocol/record.js";
import { recordInteraction } from "../../../sdk/audit/record.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, DATA, readData } from "../../options.js";
import { recordFields } from "./shared.js";

export default command({
  details:
    "Only the hashes of the input and output go on the ledger, so keep the data to prove it later. The name, --error and --details are public for good.",
  args: { name: { help: "What happened, such as nightly-build", complete: "capability" }, "key=value": ASSIGNMENTS },
  options: {
    type: { help: "The interaction (default: TOOL_INVOCATION)", value: "type", choices: CALL_INTERACTIONS },
    input: { help: "Its data, as JSON; key=value is laid over it", value: DATA, aliases: ["data", "params"] },
    output: { help: "Its result, as JSON", value: DATA },
    schema: { help: "A JSON Schema that the input must fit", value: DATA },
    error: { help: "Record a failure, with this reason", value: "text" },
    details: { help: "Public notes, as a JSON object", value: DATA },
    registered: { help: "The name is a registered capability: pay its owner for this use" },
    maxPrice: { help: "With --registered, refuse a dearer one", value: "NRN" },
  },
  examples: [
    "knirv audit record nightly-build commit=4f2a9c1 passed=true",
    "knirv audit record chat --type sampling-request-sent --input @request.json --schema @request.schema.json",
  ],
  run: async ({ ctx, args, options }) =>
    recordInteraction(ctx, {
      ...options,
      name: args.name,
      assignments: args["key=value"],
      input: await readData(ctx, "--input", options.input),
      output: await readData(ctx, "--output", options.output),
      schema: await readData(ctx, "--schema", options.schema),
      details: await readData(ctx, "--details", options.details),
    }),
  view: (record) => ({ kind: "card", title: "Recorded", fields: recordFields(record) }),
});
