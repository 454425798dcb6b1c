import type { Commands } from "../../command.js";

export const networkCommands: Commands = {
  network: {
    summary: "Choose and inspect shared networks",
    commands: {
      add: { summary: "Save a network's URLs as a profile", load: () => import("./add.js") },
      list: { summary: "List the networks", aliases: ["ls"], load: () => import("./list.js") },
      switch: { summary: "Make a network the default", aliases: ["use"], load: () => import("./switch.js") },
      status: { summary: "Show each endpoint's health, latency and breaker", load: () => import("./status.js") },
      discover: { summary: "List the services that the gateway knows", load: () => import("./discover.js") },
      forget: { summary: "Drop the key and history pinned for a node", load: () => import("./forget.js") },
      remove: { summary: "Delete a profile", aliases: ["rm"], load: () => import("./remove.js") },
    },
    examples: ["knirv network add team https://node.example", "knirv network switch team", "knirv network status"],
  },
  auth: {
    summary: "Keep tokens for nodes and gateways",
    commands: {
      login: { summary: "Check a token and keep it", load: () => import("./login.js") },
      logout: { summary: "Remove a kept token", load: () => import("./logout.js") },
      status: {
        summary: "Show which tokens are in use, and whether they work",
        load: () => import("./auth-status.js"),
      },
    },
    examples: ["knirv auth login --token-file token.txt", "knirv auth status"],
  },
  events: { summary: "Stream the ledger's transactions as they are accepted", load: () => import("./events.js") },
  api: { summary: "Call any route of a node, a gateway or a service", load: () => import("./api.js") },
};
