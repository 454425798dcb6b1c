import { checkReceipt, readReceipt } from "../../../sdk/audit/verify.js";
import { command } from "../../command.js";
import { DATA, readData } from "../../options.js";
import { recordFields } from "./shared.js";

export default command({
  details:
    "It needs no ledger and no network. Get the key from the node's operator, not from whoever sent the receipt.",
  args: { file: { help: "The receipt", complete: "file" } },
  options: {
    key: { help: "The verifier key that `knirv node info` shows", value: "verifierKey", required: true },
    input: { help: "Also check that this was the call's input", value: DATA },
    output: { help: "Also check that this was the call's output", value: DATA },
  },
  examples: [
    "knirv audit verify receipt.json --key <verifierKey>",
    "knirv audit verify receipt.json --key <verifierKey> --input @input.json --output @output.json",
  ],
  run: async ({ ctx, args, options }) =>
    checkReceipt(readReceipt(ctx, args.file), {
      key: options.key,
      input: await readData(ctx, "--input", options.input),
      output: await readData(ctx, "--output", options.output),
    }),
  view: ({ chainId, record, capability, certificate, checked }) => ({
    kind: "card",
    title: "The receipt is valid",
    fields: [
      ["Chain", chainId],
      ...recordFields(record),
      ["Agent", certificate?.agent],
      ["Certificate", certificate?.id],
      ["Owner", capability?.owner],
      ["Content", capability?.contentHash],
      [
        "Data",
        (["input", "output"] as const).map((side) => `${side} ${checked[side] ? "matches" : "not checked"}`).join(", "),
      ],
    ],
  }),
});
