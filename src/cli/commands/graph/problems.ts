import { PROBLEM_STATUSES } from "../../../protocol/problem.js";
import { DEFAULT_ROWS, listProblems } from "../../../sdk/graph/problems.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";

export default command({
  options: {
    status: { help: "Which (default: open)", value: "status", choices: [...PROBLEM_STATUSES, "all"] },
    domain: { help: "Only this domain", value: "name" },
    errorType: { help: "Only this error type", value: "type", aliases: ["type"] },
    poster: { help: "Only those of this address or wallet", value: "who", complete: "wallet" },
    limit: limitOption(DEFAULT_ROWS),
  },
  examples: ["knirv graph problems --domain travel"],
  run: ({ ctx, options }) => listProblems(ctx, options),
  view: (problems, { out }) => ({
    kind: "table",
    columns: [
      "Problem",
      "Status",
      { title: "Bounty", align: "right" },
      { title: "Domain", shrink: true },
      { title: "Error", shrink: true },
      { title: "Description", shrink: true },
    ],
    rows: problems.map(({ id, status, bounty, domain, errorType, description }) => [
      id,
      status,
      out.terminal ? `${bounty} NRN` : bounty,
      domain,
      errorType,
      description,
    ]),
    empty: "No problem was found. Post one with: knirv graph post",
  }),
});
