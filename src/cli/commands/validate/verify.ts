import { verifyProof } from "../../../sdk/validation/proof.js";
import { command } from "../../command.js";

export default command({
  details:
    "A genuine proof that the plugin failed its cases exits 1. Anyone can sign a proof, so give --validator, or check the one that it shows.",
  args: { file: { help: "The proof's file", complete: "file" } },
  options: {
    validator: { help: "Who must have signed it", value: "who", complete: "wallet" },
    package: { help: "The plugin's folder or package, which it must be about", value: "path", complete: "file" },
  },
  examples: ["knirv validate verify proof.json --validator carol --package word-count-1.0.0.tgz"],
  run: ({ ctx, args, options }) => verifyProof(ctx, { ...args, ...options }),
  view: ({ validator, packageHash, task, chainId, results }) => ({
    kind: "card",
    title: "The proof is genuine",
    fields: [
      ["Passed", `${results.filter(({ passed }) => passed).length} of ${results.length} test cases`],
      ["Validator", validator],
      ["Package", packageHash],
      ["Task", task],
      ["Chain", chainId],
    ],
  }),
  failed: ({ passed }) => !passed,
});
