import type { Commands } from "../../command.js";

export const shellCommands: Commands = {
  completion: {
    summary: "Print the Tab completion script for bash, zsh or fish",
    load: () => import("./completion.js"),
  },
  __complete: { summary: "Answer a completion script", hidden: true, load: () => import("./complete.js") },
};
