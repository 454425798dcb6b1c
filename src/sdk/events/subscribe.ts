import type { FollowOptions } from "../../ledger/ledger.js";
import { headQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { ledgerOf } from "../ledger.js";
import { describeEntry } from "../node/lookup.js";
import { type LedgerEvent, matcherOf } from "./filter.js";

export interface EventRequest {
  /** Transaction types, or whole words of them, such as `transfer` or `capability`. All unless given. */
  types?: readonly string[] | undefined;
  /** The index of the last event seen; 0 replays the whole log. Without it, only new events come. */
  after?: number | undefined;
  /** Ends the subscription, as `ctx.signal` does, without an error. */
  signal?: AbortSignal | undefined;
  transport?: FollowOptions["transport"];
}

/**
 * One event for each transaction that the chosen ledger accepts, from any process, in order, with no gap or repeat.
 * Nothing that is accepted after this resolves is missed, however late or slowly the events are read.
 */
export async function subscribeEvents(ctx: Context, request: EventRequest = {}): Promise<AsyncGenerator<LedgerEvent>> {
  const matches = matcherOf(request.types);
  const ledger = await ledgerOf(ctx);
  const after = request.after ?? (await ledger.read(headQuery, {})).size - 1;
  const signal = request.signal ? AbortSignal.any([ctx.signal, request.signal]) : ctx.signal;
  return (async function* () {
    for await (const entry of ledger.follow({ after, signal, transport: request.transport })) {
      const event = describeEntry(entry);
      if (matches(event)) yield event;
    }
  })();
}
