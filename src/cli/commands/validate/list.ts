import { TASK_STATUSES } from "../../../protocol/validation.js";
import { DEFAULT_ROWS } from "../../../sdk/graph/problems.js";
import { listTasks } from "../../../sdk/validation/tasks.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";

export default command({
  options: {
    status: { help: "Only this status", value: "status", choices: TASK_STATUSES },
    problem: { help: "Only those of this problem", value: "id" },
    limit: limitOption(DEFAULT_ROWS),
  },
  examples: ["knirv validate list --status pending"],
  run: ({ ctx, options }) => listTasks(ctx, options),
  view: (tasks) => ({
    kind: "table",
    columns: ["Task", "Status", "Passes", { title: "Plugin", shrink: true }],
    rows: tasks.map(({ id, status, verdicts, quorum, capability, version }) => [
      id,
      status,
      `${verdicts.filter(({ passed }) => passed).length}/${quorum}`,
      `${capability}@${version}`,
    ]),
    empty: "No task was found. Each of these opens one: knirv skill propose, knirv validate submit",
  }),
});
