import type { Group } from "../../command.js";

export const node: Group = {
  summary: "Inspect and verify the ledger",
  commands: {
    info: { summary: "Show the chain, its height and its verifier key", load: () => import("./info.js") },
    verify: { summary: "Replay the whole log, and compare everything stored", load: () => import("./verify.js") },
    block: { summary: "Show a block", load: () => import("./block.js") },
    tx: { summary: "Show a transaction", aliases: ["transaction"], load: () => import("./tx.js") },
  },
  examples: ["knirv node info", "knirv node verify"],
};
