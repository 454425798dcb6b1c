import type { SkillInfo } from "../../../sdk/graph/skills.js";
import type { Argument } from "../../command.js";
import type { Cell } from "../../output/view.js";

export const PLUGIN = {
  help: "A registered plugin's id, name or URI, with an optional @version",
  complete: "capability",
} as const satisfies Argument;

export function skillFields(skill: SkillInfo): [string, Cell][] {
  return [
    ["Skill", skill.id],
    ["URI", skill.uri],
    ["Status", skill.status],
    ["Author", skill.author],
    ["Licence", skill.licence === "open" ? "open" : `royalty of ${skill.royalty} NRN a call`],
    ["Domains", skill.domains.join(", ")],
    ["Solved", skill.solved],
    ["Calls", `${skill.successes} succeeded, ${skill.failures} failed`],
    ["Package", skill.packageHash],
  ];
}
