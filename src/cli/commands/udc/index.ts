import type { Commands } from "../../command.js";

export const udcCommands: Commands = {
  udc: {
    summary: "Give agents certificates that cap what they may call and spend",
    commands: {
      issue: { summary: "Sign a certificate for an agent", load: () => import("./issue.js") },
      list: { summary: "List the agents and their budgets", aliases: ["ls"], load: () => import("./list.js") },
      show: { summary: "Show an agent's terms, spending and recent calls", load: () => import("./show.js") },
      verify: { summary: "Check that a certificate is genuine and in force", load: () => import("./verify.js") },
      revoke: { summary: "End an agent's certificate now", load: () => import("./revoke.js") },
      request: { summary: "Make a key on an agent's machine, to pair it", load: () => import("./request.js") },
      export: { summary: "Give a certificate as a file, a URI or a QR code", load: () => import("./export.js") },
      import: { summary: "Take a certificate on the agent's machine", load: () => import("./import.js") },
      role: {
        summary: "Keep named sets of permissions",
        commands: {
          set: { summary: "Define or replace a role", aliases: ["add", "create"], load: () => import("./role-set.js") },
          list: { summary: "List the roles", aliases: ["ls"], load: () => import("./role-list.js") },
          remove: { summary: "Delete a role", aliases: ["rm"], load: () => import("./role-remove.js") },
        },
        examples: ["knirv udc role set reader --allow 'word-*' --max-per-call 1"],
      },
    },
    examples: [
      "knirv udc issue bot --allow 'word-*' --budget 5 --expires 1h",
      'knirv mcp invoke word-count text="to be" --as bot',
    ],
  },
};
