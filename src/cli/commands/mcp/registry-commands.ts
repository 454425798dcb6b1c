import type { Commands } from "../../command.js";

const capabilityCommands: Commands = {
  register: { summary: "Publish a capability", load: () => import("./register.js") },
  update: { summary: "Publish a new version of a capability", load: () => import("./update.js") },
  list: { summary: "List the capabilities", aliases: ["ls"], load: () => import("./list.js") },
  search: { summary: "Find capabilities by words and filters", load: () => import("./search.js") },
  info: { summary: "Show a capability's price, schemas and versions", load: () => import("./info.js") },
  invoke: {
    summary: "Call a capability, paying for it and recording it",
    warm: true,
    load: () => import("./invoke.js"),
  },
};

export const registryCommands: Commands = {
  ...capabilityCommands,
  procedure: {
    summary: "Publish and run steps that call capabilities",
    commands: {
      register: { summary: "Publish a procedure", load: () => import("./procedure/register.js") },
      list: { summary: "List the procedures", aliases: ["ls"], load: () => import("./procedure/list.js") },
      info: { summary: "Show a procedure's steps and the most it can cost", load: () => import("./procedure/info.js") },
      run: { summary: "Run a procedure, paying for each step", warm: true, load: () => import("./procedure/run.js") },
    },
    examples: ["knirv mcp procedure info brief", 'knirv mcp procedure run brief text="to be or not to be"'],
  },
  secret: {
    summary: "Give an HTTP tool the keys that it needs",
    commands: {
      set: { summary: "Give a tool a secret", load: () => import("./secret/set.js") },
      list: {
        summary: "List a tool's secrets, and where they go",
        aliases: ["ls"],
        load: () => import("./secret/list.js"),
      },
      remove: { summary: "Take a secret back from a tool", aliases: ["rm"], load: () => import("./secret/remove.js") },
    },
    examples: ["knirv mcp secret set weather API_KEY"],
  },
  capability: {
    summary: "The Go CLI's names for the commands of the registry",
    hidden: true,
    commands: capabilityCommands,
    examples: ["knirv mcp capability register --type PROMPT --descriptor greeting.json"],
  },
};
