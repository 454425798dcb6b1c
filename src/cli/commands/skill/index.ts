import type { Group } from "../../command.js";

export const skill: Group = {
  summary: "Propose, find and call plugins that solve problems",
  commands: {
    propose: { summary: "Propose your plugin for problems", load: () => import("./propose.js") },
    list: { summary: "List skills, or those for an error", aliases: ["ls", "find"], load: () => import("./list.js") },
    show: { summary: "Show a skill's terms and record", aliases: ["info"], load: () => import("./show.js") },
    invoke: { summary: "Call a validated skill, paying its royalty", load: () => import("./invoke.js") },
  },
  examples: ["knirv skill find plugin_failed", 'knirv skill invoke word-count text="to be"'],
};
