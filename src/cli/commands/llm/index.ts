import type { Group } from "../../command.js";

export const llm: Group = {
  summary: "Publish and fetch versions of base models",
  commands: {
    register: { summary: "Publish a model, or a new version of yours", load: () => import("./register.js") },
    latest: { summary: "Show a model's latest version", aliases: ["show"], load: () => import("./latest.js") },
    list: {
      summary: "List the models, or one's versions and proposals",
      aliases: ["ls"],
      load: () => import("./list.js"),
    },
    fetch: { summary: "Download a model and check its hash", load: () => import("./fetch.js") },
    propose: { summary: "Offer a new version of someone's model", load: () => import("./propose.js") },
    accept: {
      summary: "Make a proposal the latest version",
      load: async () => ({ default: (await import("./review.js")).accept }),
    },
    reject: { summary: "Turn a proposal down", load: async () => ({ default: (await import("./review.js")).reject }) },
  },
  examples: ["knirv llm register weights.gguf --name tiny --version 1.0.0", "knirv llm fetch tiny --out tiny.gguf"],
};
