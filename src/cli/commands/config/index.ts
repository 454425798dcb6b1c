import type { Group } from "../../command.js";

export const config: Group = {
  summary: "Read and change settings",
  commands: {
    list: { summary: "List the settings and their values", aliases: ["ls"], load: () => import("./list.js") },
    get: { summary: "Print a setting's value", load: () => import("./get.js") },
    set: { summary: "Change a setting", load: () => import("./set.js") },
    unset: { summary: "Put a setting back to its default", load: () => import("./unset.js") },
  },
  examples: ["knirv config list", "knirv config set limits.timeout 60"],
};
