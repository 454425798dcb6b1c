import { invoke } from "../../../sdk/calls/invoke.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, INPUT_OPTION, LIMIT_OPTIONS, limitChoices, readData } from "../../options.js";
import { outputView } from "../../output/view.js";

export default command({
  details:
    "The price is held in escrow while the call runs. It goes to the owner on success, and comes back on failure; the network's fee does not. Input that does not fit the schema costs nothing.",
  args: {
    capability: { help: "An id, a name or a URI, with an optional @version", complete: "capability" },
    "key=value": ASSIGNMENTS,
  },
  options: { input: INPUT_OPTION, maxPrice: { help: "Refuse a dearer call", value: "NRN" }, ...LIMIT_OPTIONS },
  examples: [
    'knirv mcp invoke word-count text="to be or not"',
    "knirv mcp invoke word-count@1.0.0 --input @input.json --max-price 1",
  ],
  run: async ({ ctx, args, options }) =>
    invoke(ctx, {
      capability: args.capability,
      assignments: args["key=value"],
      input: await readData(ctx, "--input", options.input),
      maxPrice: options.maxPrice,
      ...limitChoices(options),
    }),
  view: ({ output, price, recordId }) => [
    outputView(output),
    { kind: "note", text: `Paid ${price} NRN.\nRecord ${recordId}` },
  ],
});
