import { findProcedure } from "../../../../sdk/procedures/describe.js";
import { command } from "../../../command.js";
import { ASSIGNMENTS } from "../../../options.js";
import { CALL_OPTIONS, callCapability, calledView } from "../calling.js";
import { CAPABILITY } from "../capability-views.js";

// A step's plugin is a stranger's choice, so it never runs without a sandbox.
const { noSandbox: _noSandbox, ...OPTIONS } = CALL_OPTIONS;

export default command({
  details:
    "It says the most that it can cost before it starts, and --max-price covers all its steps. Each step is a call of its own: one that succeeded stays paid if a later one fails.",
  args: { procedure: CAPABILITY, "key=value": ASSIGNMENTS },
  options: { ...OPTIONS, timeout: { ...OPTIONS.timeout, help: "Stop the whole run after this many seconds" } },
  examples: ['knirv mcp procedure run brief text="to be or not to be" --max-price 1'],
  run: async (call) => callCapability(call, await findProcedure(call.ctx, call.args.procedure), call.args["key=value"]),
  view: calledView,
});
