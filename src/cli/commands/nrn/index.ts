import type { Group } from "../../command.js";

export const nrn: Group = {
  summary: "Check and move NRN",
  aliases: ["economics"],
  commands: {
    balance: { summary: "Show a balance", load: () => import("./balance.js") },
    transfer: { summary: "Send NRN", load: () => import("./transfer.js") },
    faucet: { summary: "Ask the network for test NRN", load: () => import("./faucet.js") },
    history: { summary: "List the changes of a balance", load: () => import("./history.js") },
    rewards: { summary: "List and claim what you earned in the graph", load: () => import("./rewards.js") },
  },
  examples: ["knirv nrn balance", "knirv nrn transfer bob 2.5"],
};
