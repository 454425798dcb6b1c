import type { Group } from "../../command.js";
import { serverCommands } from "./server-commands.js";

export const wallet: Group = {
  summary: "Create and manage wallets",
  commands: {
    create: {
      summary: "Create a wallet with a new recovery phrase",
      load: () => import("./create.js"),
    },
    new: { summary: "Create a wallet, as the Go CLI does", hidden: true, load: () => import("./new.js") },
    import: { summary: "Add a wallet from a phrase, a key, a vault or a keystore", load: () => import("./import.js") },
    derive: { summary: "Add a further account of a recovery phrase", load: () => import("./derive.js") },
    list: { summary: "List the wallets", aliases: ["ls"], load: () => import("./list.js") },
    show: { summary: "Show a wallet's address and public key", load: () => import("./show.js") },
    use: { summary: "Make a wallet the default", load: () => import("./use.js") },
    qr: { summary: "Show a wallet's address as a QR code", load: () => import("./qr.js") },
    unlock: { summary: "Sign without the password for a while", load: () => import("./unlock.js") },
    lock: { summary: "Need the password again", load: () => import("./lock.js") },
    sign: { summary: "Sign a message", load: () => import("./sign.js") },
    verify: { summary: "Check a signed message", load: () => import("./verify.js") },
    export: { summary: "Back up a wallet, or move it to another program", load: () => import("./export.js") },
    "change-password": {
      summary: "Change a wallet's password",
      aliases: ["passwd"],
      load: () => import("./change-password.js"),
    },
    rename: { summary: "Rename a wallet", aliases: ["mv"], load: () => import("./rename.js") },
    remove: { summary: "Delete a wallet", aliases: ["rm", "delete"], load: () => import("./remove.js") },
    ...serverCommands,
  },
  examples: ["knirv wallet create alice", "knirv wallet list"],
};
