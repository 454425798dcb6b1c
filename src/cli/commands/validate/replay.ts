import { replayRecord } from "../../../sdk/validation/replay.js";
import { command } from "../../command.js";
import { ASSIGNMENTS, INPUT_OPTION, LIMIT_OPTIONS, limitChoices, readData } from "../../options.js";
import { outputView } from "../../output/view.js";
import { RECORD_ID } from "../audit/shared.js";

export default command({
  details:
    "The ledger holds only the input's hash, so give the input again. The plugin runs with no permissions and the record's time, and nothing is paid. A different result exits 5; a plugin that used the network, files or randomness will give one.",
  args: { recordId: RECORD_ID, "key=value": ASSIGNMENTS },
  options: { input: INPUT_OPTION, ...LIMIT_OPTIONS },
  examples: ["knirv audit replay 0x5f… --input @input.json"],
  async run({ ctx, args, options }) {
    const input = await readData(ctx, "--input", options.input);
    return replayRecord(ctx, {
      recordId: args.recordId,
      assignments: args["key=value"],
      input,
      ...limitChoices(options),
    });
  },
  view: ({ output, error }) =>
    error === undefined
      ? [outputView(output), { kind: "note", text: "The output is the one recorded." }]
      : { kind: "note", text: `It fails as it was recorded to: ${error}` },
});
