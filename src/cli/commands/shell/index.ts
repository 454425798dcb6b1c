import type { Commands } from "../../command.js";

export const shellCommands: Commands = {
  shell: { summary: "Open the interactive shell, or run a script of commands", load: () => import("./shell.js") },
  dashboard: { summary: "Watch calls, spending, agents and the network live", load: () => import("./dashboard.js") },
  completion: {
    summary: "Print the Tab completion script for bash, zsh or fish",
    load: () => import("./completion.js"),
  },
  __complete: { summary: "Answer a completion script", hidden: true, load: () => import("./complete.js") },
};
