import type { Commands } from "../../command.js";

export const registryCommands: Commands = {
  register: { summary: "Publish a capability", load: () => import("./register.js") },
  list: { summary: "List the capabilities", aliases: ["ls"], load: () => import("./list.js") },
  search: { summary: "Find capabilities by words and filters", load: () => import("./search.js") },
  info: { summary: "Show a capability's price, schemas and versions", load: () => import("./info.js") },
  invoke: { summary: "Call a capability, paying for it and recording it", load: () => import("./invoke.js") },
};
