import { choicesIn, overlayChoices } from "../platform/choices.js";
import type { Choices, Environment } from "../platform/context.js";
import type { Option, OptionValues } from "./command.js";

/** Options that every command takes, before or after its name. */
export const GLOBAL_OPTIONS = {
  json: { help: "Print the result as one JSON document" },
  wallet: { help: "Use this wallet (KNIRV_WALLET)", value: "name", complete: "wallet" },
  as: { help: "Act as this agent, within its certificate", value: "agent", complete: "agent" },
  node: { help: "Use the node at this URL (KNIRV_NODE_URL)", value: "url", aliases: ["nodeUrl"] },
  profile: { help: "Use this network profile (KNIRV_PROFILE)", value: "name", complete: "profile" },
  passwordFile: { help: "Read the wallet's password from a file", value: "file", complete: "file" },
  passwordStdin: { help: "Read the wallet's password from standard input" },
  yes: { help: "Consent to grant trust, reveal a secret or delete", short: "y" },
  verbose: { help: "Say more on standard error" },
  help: { help: "Explain a command", short: "h" },
} as const satisfies Record<string, Option>;

export type Globals = OptionValues<typeof GLOBAL_OPTIONS>;

/** A flag beats what the shell was started with, and that beats a variable. */
export function choicesOf({ wallet, as, node, profile, yes }: Globals, env: Environment, inherited?: Choices): Choices {
  return overlayChoices(inherited ?? choicesIn(env), { wallet, agent: as, node, profile, yes });
}
