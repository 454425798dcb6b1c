import type { Commands } from "../../command.js";

export const daemonCommands: Commands = {
  daemon: {
    summary: "Keep servers and sandboxes ready between commands",
    commands: {
      start: { summary: "Start the daemon", load: () => import("./start.js") },
      stop: { summary: "Stop the daemon and its servers", load: () => import("./stop.js") },
      status: { summary: "Show whether the daemon runs", load: () => import("./status.js") },
    },
    examples: ["knirv daemon start", "knirv daemon status"],
  },
};
