import type { Group } from "../../command.js";

export const node: Group = {
  summary: "Inspect, verify and serve the ledger",
  commands: {
    info: { summary: "Show the chain, its height and its verifier key", load: () => import("./info.js") },
    verify: { summary: "Replay the whole log, and compare everything stored", load: () => import("./verify.js") },
    block: { summary: "Show a block", load: () => import("./block.js") },
    tx: { summary: "Show a transaction", aliases: ["transaction"], load: () => import("./tx.js") },
    start: { summary: "Serve the ledger over HTTP", load: () => import("./start.js") },
    backup: { summary: "Write the ledger to a file, while it runs", load: () => import("./backup.js") },
    restore: { summary: "Verify a backup, and make it the ledger", load: () => import("./restore.js") },
    migrate: { summary: "Move the local ledger to PostgreSQL", load: () => import("./migrate.js") },
    token: {
      summary: "Manage the tokens that a node takes",
      commands: {
        create: { summary: "Make a token", load: () => import("./token-create.js") },
        list: { summary: "List the tokens", aliases: ["ls"], load: () => import("./token-list.js") },
        revoke: { summary: "Revoke a token", load: () => import("./token-revoke.js") },
      },
      examples: ["knirv node token create ada", "knirv node token revoke ada"],
    },
  },
  examples: ["knirv node info", "knirv node verify", "knirv node start"],
};
