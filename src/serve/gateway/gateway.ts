import { setMaxListeners } from "node:events";
import { resolveServer } from "../../mcp/config/resolve.js";
import { findEntry } from "../../mcp/config/scopes.js";
import { onAbort } from "../../platform/async.js";
import type { Context } from "../../platform/context.js";
import { interrupted, invalid } from "../../platform/errors.js";
import { parseAmount } from "../../protocol/amount.js";
import { limitsOf } from "../../sdk/calls/limits.js";
import { senderOf } from "../../sdk/sender.js";
import { type Desk, openDesk } from "./desk.js";
import type { GatewayChoices } from "./offer.js";

export interface Gateway {
  /** For serving: it asks nobody anything, and its signal aborts when the gateway stops. */
  ctx: Context;
  choices: GatewayChoices;
  /** An agent's desk, or else that of the wallet or agent that the gateway was started with. */
  deskOf(agent?: string): Promise<Desk>;
  /** Stops the calls that are under way, and waits until each is refunded. */
  stop(): Promise<void>;
}

/** Does all that may ask the user something, or fail, before a host is listening. `signs` is false if only tokens will. */
export async function openGateway(outer: Context, choices: GatewayChoices, signs: boolean): Promise<Gateway> {
  if (choices.paid && (choices.search || choices.servers.length > 0)) {
    const hint = "Publish a server with `knirv mcp server register`, and --paid then hosts its tools.";
    throw invalid("conflicting_options", "--paid goes with neither --search nor --server.", hint);
  }
  limitsOf(outer, choices);
  if (choices.maxPrice !== undefined) parseAmount(choices.maxPrice);
  for (const name of choices.servers) await resolveServer(outer, findEntry(outer, name).name);
  if (signs) await senderOf(outer);
  if (signs && !choices.paid && outer.choices.agent === undefined)
    outer.ui.warn(
      "Nothing caps what hosts spend from this wallet. For a budget, use: knirv udc issue, and --as <agent>",
    );

  const stopping = new AbortController();
  // Every call under way listens to it.
  setMaxListeners(0, stopping.signal);
  const unlink = onAbort([outer.signal], (reason) => stopping.abort(reason));
  // Consent given at the start was for what was there then, and not for what a ledger or a project adds later.
  const ctx: Context = {
    ...outer,
    choices: { ...outer.choices, yes: false },
    ui: { ...outer.ui, prompts: undefined, progress: () => ({ update() {}, finish() {} }) },
    signal: stopping.signal,
  };
  const desks = new Map<string | undefined, Promise<Desk>>();

  function deskOf(agent = ctx.choices.agent): Promise<Desk> {
    const desk = desks.get(agent) ?? openDesk({ ...ctx, choices: { ...ctx.choices, agent } }, choices);
    desks.set(agent, desk);
    desk.catch(() => desks.delete(agent));
    return desk;
  }

  if (signs) await deskOf();
  return {
    ctx,
    choices,
    deskOf,
    async stop() {
      unlink();
      stopping.abort(interrupted());
      await Promise.allSettled([...desks.values()].map(async (desk) => (await desk).close()));
    },
  };
}
