import { submitTask } from "../../../sdk/validation/tasks.js";
import { command } from "../../command.js";
import { PLUGIN } from "../skill/shared.js";
import { PANEL_OPTIONS, readTests, taskCard, TESTS_OPTION } from "./shared.js";

export default command({
  details: "The test cases are public for good. A skill's proposal opens its own task, with its problem's cases.",
  args: { plugin: PLUGIN },
  options: { tests: { ...TESTS_OPTION, required: true }, ...PANEL_OPTIONS },
  examples: ["knirv validate submit word-count --tests tests.json --validator carol --validator dan --quorum 2"],
  run: async ({ ctx, args, options }) =>
    submitTask(ctx, {
      ...args,
      tests: await readTests(ctx, options.tests),
      validators: options.validator,
      quorum: options.quorum,
    }),
  view: taskCard,
});
