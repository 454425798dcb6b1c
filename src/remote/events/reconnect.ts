import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../../platform/context.js";
import { toKnirvError, unreachable } from "../../platform/errors.js";
import { backoffMs } from "../http/failover.js";
import { messagesOf, type Target } from "./connect.js";

/**
 * The messages of one connection after another, each to where `next` says. `next` makes an ordinary request, and so
 * fails over, and explains a refusal. Once a stream has worked, an outage is waited out for as long as it takes.
 */
export async function* reconnecting(
  ctx: Context,
  signal: AbortSignal,
  next: () => Promise<Omit<Target, "signal" | "onOpen">>,
): AsyncGenerator<{ url: string; text: string }> {
  let hasWorked = false;
  let failures = 0;
  const onOpen = (): void => {
    if (failures > 1 && hasWorked) ctx.ui.notice("The event stream is back.");
    [hasWorked, failures] = [true, 0];
  };
  while (!signal.aborted) {
    try {
      const target = await next();
      for await (const text of messagesOf(ctx, { ...target, signal, onOpen })) yield { url: target.url, text };
      if (!hasWorked && !signal.aborted && failures >= target.service.retries) {
        const hint = "A proxy may be in the way. Try the other --transport.";
        throw unreachable("no_event_stream", `${target.url} answers, but opens no event stream.`, hint);
      }
    } catch (error) {
      if (signal.aborted) return;
      if (!hasWorked || toKnirvError(error).kind !== "unreachable") throw error;
    }
    if (failures === 1 && hasWorked && !signal.aborted) ctx.ui.warn("The event stream is cut off. It will resume.");
    await sleep(backoffMs(ctx, failures++), undefined, { signal }).catch(() => undefined);
  }
}

/** A message as JSON, or `undefined` if it is something else. */
export function parseMessage(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
