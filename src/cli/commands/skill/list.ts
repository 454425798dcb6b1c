import { DEFAULT_ROWS } from "../../../sdk/graph/problems.js";
import { listSkills } from "../../../sdk/graph/skills.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";

export default command({
  args: {
    error: {
      help: "An error type, a problem, a failed record, or the capability that failed",
      optional: true,
      complete: "record",
    },
  },
  options: {
    errorType: { help: "The same as the argument", value: "type", aliases: ["type"], hidden: true },
    limit: limitOption(DEFAULT_ROWS),
  },
  examples: ["knirv skill list plugin_failed", "knirv graph skills 0x5f…"],
  run: ({ ctx, args, options }) => listSkills(ctx, { error: args.error ?? options.errorType, limit: options.limit }),
  view: (skills) => ({
    kind: "table",
    columns: [
      "Skill",
      "Status",
      { title: "Royalty", align: "right" },
      { title: "Uses", align: "right" },
      { title: "Domains", shrink: true },
    ],
    rows: skills.map(({ id, status, royalty, successes, domains }) => [
      id,
      status,
      royalty,
      successes,
      domains.join(", "),
    ]),
    empty: "No skill was found. Offer a bounty for one with: knirv graph post",
  }),
});
