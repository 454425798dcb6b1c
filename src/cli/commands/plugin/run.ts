import { runPlugin } from "../../../sdk/plugins/local.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, INPUT_OPTION, LIMIT_OPTIONS, limitChoices, NO_SANDBOX_OPTION, readData } from "../../options.js";
import { outputView } from "../../output/view.js";

export default command({
  details:
    "It has the sandbox, the limits and the schema checks of a paid call. Nothing is recorded, and no wallet is needed.",
  args: {
    plugin: { help: "A plugin's folder, a .tgz package, an .mcpb bundle or a .wasm file", complete: "file" },
    "key=value": ASSIGNMENTS,
  },
  options: { input: INPUT_OPTION, ...LIMIT_OPTIONS, noSandbox: NO_SANDBOX_OPTION },
  examples: [
    'knirv plugin run examples/word-count text="to be or not"',
    "knirv plugin run weather.mcpb tool=forecast arguments.city=Oslo",
  ],
  run: async ({ ctx, args, options }) =>
    runPlugin(ctx, {
      source: args.plugin,
      assignments: args["key=value"],
      input: await readData(ctx, "--input", options.input),
      noSandbox: options.noSandbox,
      ...limitChoices(options),
    }),
  view: ({ output }) => outputView(output),
});
