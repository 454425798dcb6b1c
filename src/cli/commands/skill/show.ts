import { getSkill } from "../../../sdk/graph/skills.js";
import { command } from "../../command.js";
import { PLUGIN, skillFields } from "./shared.js";

export default command({
  args: { skill: PLUGIN },
  examples: ["knirv skill show word-count"],
  run: ({ ctx, args }) => getSkill(ctx, args.skill),
  view: (skill) => ({ kind: "card", fields: skillFields(skill) }),
});
