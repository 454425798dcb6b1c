import { parseDuration } from "../../../platform/time.js";
import { SEVERITIES } from "../../../protocol/problem.js";
import { postProblem } from "../../../sdk/graph/post.js";
import { command } from "../../command.js";
import { DATA, readData } from "../../options.js";
import { PANEL_OPTIONS, readTests, TESTS_OPTION } from "../validate/shared.js";
import { problemCard } from "./shared.js";

export default command({
  details:
    "The first plugin that enough validators see pass every test case wins the bounty. All of a problem is public for good, its test cases included, so put no secret in it.",
  options: {
    record: { help: "The failed call that it comes from", value: "recordId", complete: "record" },
    input: { help: "A test case's input; with --record, that call's", value: DATA },
    expect: { help: "The right output for --input (default: any that does not fail)", value: DATA },
    tests: TESTS_OPTION,
    errorType: { help: "What went wrong, in a word (default: the record's error)", value: "type", aliases: ["type"] },
    domain: { help: "Its field, such as travel (default: general)", value: "name" },
    description: { help: "What is wanted", value: "text" },
    severity: { help: "How much it matters (default: medium)", value: "level", choices: SEVERITIES },
    context: { help: "More about the failure, as a JSON object", value: DATA },
    bounty: { help: "For the solver (default: 0)", value: "NRN" },
    validatorReward: { help: "For each validator needed (default: 5% of the bounty)", value: "NRN" },
    ...PANEL_OPTIONS,
    expires: { help: "When an unclaimed bounty may be refunded (default: 7d)", value: "time", parse: parseDuration },
  },
  examples: [
    "knirv graph post --record 0x5f… --input @input.json --expect @output.json --bounty 10 --validator carol",
    "knirv graph post --error-type bad_date --domain travel --tests tests.json --bounty 25",
  ],
  run: async ({ ctx, options }) =>
    postProblem(ctx, {
      ...options,
      recordId: options.record,
      input: await readData(ctx, "--input", options.input),
      expect: await readData(ctx, "--expect", options.expect),
      context: await readData(ctx, "--context", options.context),
      tests: options.tests === undefined ? [] : await readTests(ctx, options.tests),
      validators: options.validator,
      expiresInMs: options.expires,
    }),
  view: (problem, call) => problemCard(problem, call, "Posted the problem"),
});
