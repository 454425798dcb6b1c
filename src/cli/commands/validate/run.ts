import { invalid } from "../../../platform/errors.js";
import type { ProofInfo } from "../../../sdk/validation/proof.js";
import { validateAssigned, validateTask, watchAssigned } from "../../../sdk/validation/validator.js";
import { command } from "../../command.js";
import { LIMIT_OPTIONS, limitChoices } from "../../options.js";

function rowOf({ proof, passed, results }: ProofInfo): string[] {
  return [proof, passed ? "passed" : "failed", `${results.filter((result) => result.passed).length}/${results.length}`];
}

export default command({
  details:
    "Each test case really runs, in the sandbox, with a fixed clock and random seed and no permissions. The proof is signed whether the plugin passes or fails. A task whose package cannot be fetched gets none.",
  args: { task: { help: "Only this task", optional: true } },
  options: {
    watch: {
      help: "Keep running, and take new tasks as they come; with --json, print a line for each",
      aliases: ["worker"],
    },
    ...LIMIT_OPTIONS,
  },
  examples: ["knirv validate run --wallet carol", "knirv validate run --watch"],
  async run({ ctx, args: { task }, options, out }) {
    const limits = limitChoices(options);
    if (!options.watch)
      return task === undefined ? validateAssigned(ctx, limits) : [await validateTask(ctx, task, limits)];
    if (task !== undefined)
      throw invalid("conflicting_options", "--watch takes every task.", "Leave out the task or --watch.");
    for await (const proof of watchAssigned(ctx, limits))
      await out.write(`${out.json ? JSON.stringify(proof) : rowOf(proof).join("\t")}\n`);
    return undefined;
  },
  view: (proofs = []) => ({
    kind: "table",
    columns: ["Proof", "Result", "Cases"],
    rows: proofs.map(rowOf),
    empty: "No task waits for this wallet's proof.",
  }),
});
