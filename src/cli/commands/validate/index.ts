import type { Group } from "../../command.js";

export const validate: Group = {
  summary: "Have plugins run on test cases, and sign what came out",
  commands: {
    try: {
      summary: "Run a plugin on test cases as a validator would, signing nothing",
      load: () => import("./try.js"),
    },
    submit: { summary: "Ask validators to run a plugin on test cases", load: () => import("./submit.js") },
    list: { summary: "List the validation tasks", aliases: ["ls"], load: () => import("./list.js") },
    show: { summary: "Show a task and its proofs", load: () => import("./show.js") },
    run: { summary: "Run the tasks that name you, and sign their proofs", load: () => import("./run.js") },
    proof: { summary: "Write a proof to a file", load: () => import("./proof.js") },
    verify: { summary: "Check a proof's file, offline", load: () => import("./verify.js") },
  },
  examples: ["knirv validate run --watch", "knirv validate verify proof.json --validator carol"],
};
