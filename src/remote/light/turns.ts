import type { Context } from "../../platform/context.js";
import { toKnirvError } from "../../platform/errors.js";
import type { Endpoint } from "../http/failover.js";
import { type Chain, type Head, syncHead } from "./head.js";

interface Turns {
  last: Promise<unknown>;
  /** A check that has not started, and so will be new enough for whoever asks now. */
  waiting?: Promise<Head> | undefined;
}

/** `syncHead`, one at a time for an endpoint. Those who ask during one share the next, and one write of the pins. */
export async function syncInTurn(ctx: Context, endpoint: Endpoint, chain: Chain): Promise<Head> {
  const name = `head:${endpoint.url} ${chain.key.text}`;
  const turns = await ctx.resources.use<Turns>(name, () => ({ last: Promise.resolve() }));
  if (turns.waiting) {
    return turns.waiting.catch((error: unknown) => {
      // These belong to the caller whose check it was.
      if (!["interrupted", "breaker_open"].includes(toKnirvError(error).code)) throw error;
      return syncHead(ctx, endpoint, chain);
    });
  }
  const head = turns.last.then(() => {
    turns.waiting = undefined;
    return syncHead(ctx, endpoint, chain);
  });
  turns.waiting = head;
  turns.last = head.catch(() => undefined);
  return head;
}
