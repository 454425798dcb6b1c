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

/** Lays flags over earlier choices. Either flag for the network replaces both of the earlier ones. */
export function overlayChoices(earlier: Choices, flags: Choices): Choices {
  const { node, profile } = flags.node !== undefined || flags.profile !== undefined ? flags : earlier;
  const agent = flags.agent ?? (flags.wallet === undefined ? earlier.agent : undefined);
  return { wallet: flags.wallet ?? earlier.wallet, agent, node, profile, yes: flags.yes || earlier.yes === true };
}

/** A flag beats what the shell was started with, and that beats a variable. An empty variable is unset. */
export function choicesOf({ wallet, as, node, profile, yes }: Globals, env: Environment, inherited?: Choices): Choices {
  const variables = {
    wallet: env.KNIRV_WALLET || undefined,
    node: env.KNIRV_NODE_URL || undefined,
    profile: env.KNIRV_PROFILE || undefined,
  };
  return overlayChoices(inherited ?? variables, { wallet, agent: as, node, profile, yes });
}
