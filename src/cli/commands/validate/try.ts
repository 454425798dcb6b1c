import { invalid } from "../../../platform/errors.js";
import { getProblem } from "../../../sdk/graph/problems.js";
import { tryPlugin } from "../../../sdk/validation/cases.js";
import { command } from "../../command.js";
import { LIMIT_OPTIONS, limitChoices } from "../../options.js";
import { readTests, TESTS_OPTION } from "./shared.js";

export default command({
  details: "It exits 1 unless every case passes.",
  args: { source: { help: "A plugin's folder or package", complete: "file" } },
  options: { tests: TESTS_OPTION, problem: { help: "Use this problem's test cases", value: "id" }, ...LIMIT_OPTIONS },
  examples: ["knirv validate try examples/word-count --tests tests.json"],
  async run({ ctx, args, options }) {
    const tests = [
      ...(options.problem === undefined ? [] : (await getProblem(ctx, options.problem)).tests),
      ...(options.tests === undefined ? [] : await readTests(ctx, options.tests)),
    ];
    if (tests.length === 0)
      throw invalid("missing_option", "There are no test cases.", "Give --tests <file> or --problem <id>.");
    return tryPlugin(ctx, { ...args, tests, ...limitChoices(options) });
  },
  view: (runs) => ({
    kind: "table",
    columns: ["Case", "Result", { title: "Why", shrink: true }],
    rows: runs.map(({ name, passed, problem }, index) => [name ?? index + 1, passed ? "passed" : "failed", problem]),
    empty: "",
  }),
  failed: (runs) => runs.some(({ passed }) => !passed),
});
