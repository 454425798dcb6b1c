import type { Commands, Group } from "../../command.js";

export const aiCommands: Commands = {
  ask: { summary: "Have a model turn a request into a command", load: () => import("./ask.js") },
  explain: { summary: "Have a model explain the last error", load: () => import("./explain.js") },
};

/** Under `mcp`. */
export const generate: Group = {
  summary: "Have a model write a plugin or a procedure that passes its tests",
  commands: {
    plugin: {
      summary: "Write a plugin from a description",
      load: async () => ({ default: (await import("./generate.js")).plugin }),
    },
    procedure: {
      summary: "Write a procedure from a description",
      load: async () => ({ default: (await import("./generate.js")).procedure }),
    },
  },
  examples: ['knirv mcp generate plugin --description "Converts CSV to JSON" --output csv-to-json'],
};
