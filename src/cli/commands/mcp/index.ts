import type { Group } from "../../command.js";

export const mcp: Group = {
  summary: "Publish, find and call capabilities",
  commands: {
    register: { summary: "Publish a capability", load: () => import("./register.js") },
    list: { summary: "List the capabilities", aliases: ["ls"], load: () => import("./list.js") },
    info: { summary: "Show a capability's price, schemas and versions", load: () => import("./info.js") },
    invoke: { summary: "Call a capability, paying for it and recording it", load: () => import("./invoke.js") },
  },
  examples: ["knirv mcp register examples/word-count --price 0.5", 'knirv mcp invoke word-count text="to be or not"'],
};
