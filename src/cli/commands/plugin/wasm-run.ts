import { runPlugin } from "../../../sdk/plugins/local.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, INPUT_OPTION, LIMIT_OPTIONS, limitChoices, readData } from "../../options.js";
import { outputView } from "../../output/view.js";

export default command({
  details:
    "The module gets the input as JSON on standard input, and reaches no file, variable or host. Its output may be any text.",
  args: { "key=value": ASSIGNMENTS },
  options: {
    file: { help: "A WASI preview 1 module", value: "file", short: "f", required: true, complete: "file" },
    input: INPUT_OPTION,
    ...LIMIT_OPTIONS,
  },
  examples: ["knirv wasm run --file main.wasm name=Ada"],
  run: async ({ ctx, args, options }) =>
    runPlugin(ctx, {
      source: options.file,
      isModule: true,
      assignments: args["key=value"],
      input: await readData(ctx, "--input", options.input),
      ...limitChoices(options),
    }),
  view: ({ output }) => outputView(output),
});
