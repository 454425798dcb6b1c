import type { Commands } from "../../command.js";

export const uriCommands: Commands = {
  uri: {
    summary: "Read knirv:// URIs",
    commands: {
      parse: { summary: "Show a URI's parts and its canonical form", load: () => import("./parse.js") },
      fetch: { summary: "Show what a URI names on the ledger", load: () => import("./fetch.js") },
    },
    examples: ["knirv uri parse knirv://word-count.resource/", "knirv uri fetch knirv://word-count.resource/"],
  },
};
