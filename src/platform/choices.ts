import type { Choices, Environment } from "./context.js";

/** Lays flags over earlier choices. Either flag for the network replaces both of the earlier ones. */
export function overlayChoices(earlier: Choices, flags: Choices): Choices {
  const { node, profile } = flags.node !== undefined || flags.profile !== undefined ? flags : earlier;
  const agent = flags.agent ?? (flags.wallet === undefined ? earlier.agent : undefined);
  return { wallet: flags.wallet ?? earlier.wallet, agent, node, profile, yes: flags.yes || earlier.yes === true };
}

/** An empty variable is unset. */
export function choicesIn(env: Environment): Choices {
  return {
    wallet: env.KNIRV_WALLET || undefined,
    node: env.KNIRV_NODE_URL || undefined,
    profile: env.KNIRV_PROFILE || undefined,
  };
}
