import type { Group } from "../../command.js";

export const audit: Group = {
  summary: "See what ran, and prove it",
  commands: {
    list: { summary: "List the records, newest first", aliases: ["ls"], load: () => import("./list.js") },
    show: { summary: "Show one record", load: () => import("./show.js") },
    receipt: { summary: "Make a receipt that proves a record", load: () => import("./receipt.js") },
    verify: { summary: "Check a receipt, offline", load: () => import("./verify.js") },
    export: { summary: "Write the records as JSON Lines or CSV", load: () => import("./export.js") },
    stats: { summary: "Show use and earnings by capability", load: () => import("./stats.js") },
    record: { summary: "Record something that happened elsewhere", load: () => import("./record.js") },
    replay: {
      summary: "Run a recorded plugin call again and compare its output",
      load: () => import("../validate/replay.js"),
    },
    close: { summary: "Close a call that never finished, and refund it", load: () => import("./close.js") },
  },
  examples: ["knirv audit list --capability word-count", "knirv audit receipt <recordId> --out receipt.json"],
};
