import type { Commands } from "../../command.js";

export const pluginCommands: Commands = {
  plugin: {
    summary: "Write, pack, fetch and run sandboxed plugins",
    commands: {
      init: { summary: "Start a plugin from a template", aliases: ["new"], load: () => import("./init.js") },
      run: {
        summary: "Run a plugin from disk, without a ledger",
        aliases: ["execute"],
        warm: true,
        load: () => import("./run.js"),
      },
      pack: { summary: "Pack a plugin's folder into a package", load: () => import("./pack.js") },
      download: { summary: "Fetch a published plugin and check it", load: () => import("./download.js") },
      verify: { summary: "Check a package against the hash that its owner signed", load: () => import("./verify.js") },
      list: {
        summary: "List this home's plugins and their permissions",
        aliases: ["ls"],
        load: () => import("./list.js"),
      },
      allow: { summary: "Grant a plugin's permissions without running it", load: () => import("./allow.js") },
      revoke: { summary: "Take back a plugin's permissions", load: () => import("./revoke.js") },
      remove: { summary: "Delete a plugin from this home", aliases: ["rm"], load: () => import("./remove.js") },
    },
    examples: ["knirv plugin init greeter", "knirv plugin run greeter name=Ada", "knirv plugin pack greeter"],
  },
  wasm: {
    summary: "Run WebAssembly modules",
    commands: { run: { summary: "Run a WASI module in the sandbox", load: () => import("./wasm-run.js") } },
    examples: ["knirv wasm run --file main.wasm"],
  },
};
