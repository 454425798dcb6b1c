import { invokeSkill } from "../../../sdk/graph/invoke.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, INPUT_OPTION, LIMIT_OPTIONS, limitChoices, readData } from "../../options.js";
import { outputView } from "../../output/view.js";
import { PLUGIN } from "./shared.js";

export default command({
  details:
    "It runs the newest validated version. The royalty comes back on failure; the network's skill fee, which is burned, does not.",
  args: { skill: PLUGIN, "key=value": ASSIGNMENTS },
  options: { input: INPUT_OPTION, maxPrice: { help: "Refuse a higher royalty", value: "NRN" }, ...LIMIT_OPTIONS },
  examples: ['knirv skill invoke word-count text="to be"'],
  async run({ ctx, args, options }) {
    const input = await readData(ctx, "--input", options.input);
    return invokeSkill(ctx, {
      skill: args.skill,
      assignments: args["key=value"],
      input,
      maxPrice: options.maxPrice,
      ...limitChoices(options),
    });
  },
  view: ({ output, price, burned, recordId }) => [
    outputView(output),
    { kind: "note", text: `Paid a royalty of ${price} NRN, and burned ${burned} NRN.\nRecord ${recordId}` },
  ],
});
