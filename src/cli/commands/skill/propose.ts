import { LICENCES } from "../../../protocol/problem.js";
import { proposeSkill } from "../../../sdk/graph/skills.js";
import { command } from "../../command.js";
import { PLUGIN, skillFields } from "./shared.js";

export default command({
  details: "Each problem's validators are asked to run it. Try it first with `knirv validate try`.",
  args: { plugin: PLUGIN },
  options: {
    problem: { help: "A problem that it solves", value: "id", multiple: true, required: true },
    licence: {
      help: "Whether a skill's call pays you the plugin's price (default: royalty, if it has one)",
      value: "type",
      choices: LICENCES,
      aliases: ["license"],
    },
  },
  examples: ["knirv skill propose word-count --problem 0x5f…"],
  run: ({ ctx, args, options }) => proposeSkill(ctx, { ...args, problems: options.problem, licence: options.licence }),
  view: (skill) => ({
    kind: "card",
    title: "Proposed the skill",
    fields: [...skillFields(skill), ...skill.tasks.map((task) => ["Task", task] as const)],
  }),
});
