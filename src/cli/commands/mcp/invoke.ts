import { command } from "../../command.js";
import { ASSIGNMENTS } from "../../options.js";
import { CALL_OPTIONS, callCapability, calledView } from "./calling.js";
import { CAPABILITY, ID_OPTION, namedCapability } from "./capability-views.js";

export default command({
  details:
    "The price is held in escrow while the call runs. It goes to the owner on success, and comes back on failure; the network's fee does not. Input that does not fit the schema costs nothing.",
  args: { capability: { ...CAPABILITY, optional: true }, "key=value": ASSIGNMENTS },
  options: { ...CALL_OPTIONS, id: ID_OPTION },
  examples: [
    'knirv mcp invoke word-count text="to be or not"',
    "knirv mcp invoke word-count@1.0.0 --input @input.json --max-price 1",
    "knirv mcp invoke cities --out cities.csv",
  ],
  run(call) {
    const { args, options } = call;
    // With --id, the first word is already a field.
    const first = options.id === undefined || args.capability === undefined ? [] : [args.capability];
    return callCapability(call, namedCapability(options.id, args.capability), [...first, ...args["key=value"]]);
  },
  view: calledView,
});
