import { getTask } from "../../../sdk/validation/tasks.js";
import { command } from "../../command.js";
import { taskCard } from "./shared.js";

export default command({
  args: { task: { help: "The task's id" } },
  examples: ["knirv validate show 0x5f…"],
  run: ({ ctx, args }) => getTask(ctx, args.task),
  view: taskCard,
});
