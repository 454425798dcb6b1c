import type { Context } from "../../../platform/context.js";
import type { TestCase } from "../../../protocol/validation.js";
import { parseTestCases } from "../../../sdk/validation/panel.js";
import type { TaskInfo } from "../../../sdk/validation/tasks.js";
import type { Call, Option } from "../../command.js";
import { parsePositive, readData } from "../../options.js";
import { addressNamer } from "../../output/names.js";
import type { View } from "../../output/view.js";

export const TESTS_OPTION = {
  help: "Test cases: a JSON or YAML list of {input, output}",
  value: "file",
  complete: "file",
} as const satisfies Option;

export const PANEL_OPTIONS = {
  validator: { help: "Whose proofs count (default: your own)", value: "who", multiple: true, complete: "wallet" },
  quorum: { help: "How many must agree (default: more than half)", value: "n", parse: parsePositive },
} as const satisfies Record<string, Option>;

export async function readTests(ctx: Context, given: string): Promise<TestCase[]> {
  const isData = /^\s*[[{@]|^-$/.test(given);
  return parseTestCases(
    (await readData(ctx, "--tests", isData ? given : `@${given}`)) ?? null,
    isData ? "--tests" : given,
  );
}

export function taskCard(task: TaskInfo, call: Pick<Call, "ctx" | "out">): View {
  const nameOf = addressNamer(call);
  return {
    kind: "card",
    fields: [
      ["Task", task.id],
      ["Status", task.status],
      ["Plugin", `${task.capability}@${task.version}`],
      ["Problem", task.problem],
      ["Test cases", task.tests.length],
      ["Validators", `${task.quorum} of ${task.validators.map(nameOf).join(", ")}`],
      ...task.verdicts.map(
        ({ validator, passed, proof }) => [passed ? "Passed" : "Failed", `${proof} by ${nameOf(validator)}`] as const,
      ),
    ],
  };
}
