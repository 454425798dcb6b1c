import type { Group } from "../../command.js";
import { serverCommands } from "./server-commands.js";

export const wallet: Group = {
  summary: "Create and manage wallets",
  commands: {
    create: {
      summary: "Create a wallet with a new recovery phrase",
      aliases: ["new"],
      load: () => import("./create.js"),
    },
    list: { summary: "List the wallets", aliases: ["ls"], load: () => import("./list.js") },
    show: { summary: "Show a wallet's address and public key", load: () => import("./show.js") },
    use: { summary: "Make a wallet the default", load: () => import("./use.js") },
    ...serverCommands,
  },
  examples: ["knirv wallet create alice", "knirv wallet list"],
};
