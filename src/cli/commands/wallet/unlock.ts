import { parseDuration } from "../../../platform/time.js";
import { unlockWallet } from "../../../sdk/wallet/session.js";
import { command } from "../../command.js";
import { WALLET } from "./shared.js";

export default command({
  details:
    "It needs the system's keychain. Until the time is up, any program that runs as you can sign with the wallet.",
  args: { name: WALLET },
  options: { for: { help: "How long (default: 15m)", value: "time", parse: parseDuration } },
  examples: ["knirv wallet unlock alice --for 1h"],
  run: ({ ctx, args, options }) => unlockWallet(ctx, { name: args.name, forMs: options.for }),
  view: ({ name, unlockedUntil }) => ({ kind: "note", text: `${name} is unlocked until ${unlockedUntil}.` }),
});
