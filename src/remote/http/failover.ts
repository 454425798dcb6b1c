import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../../platform/context.js";
import { unreachable } from "../../platform/errors.js";
import { outageIn } from "./answer.js";
import { throughBreaker } from "./breaker.js";
import { Outage } from "./outage.js";
import { type Received, type Request, requestOnce } from "./request.js";
import type { Service } from "./service.js";

const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 5000;
/** An endpoint that asks for a longer wait than this is not waited for. */
const MAX_RETRY_AFTER_MS = 30_000;
/** An idle connection that the other side has closed fails its next request, which says nothing of the endpoint. */
const RECONNECTS = 2;

/** One of a service's URLs, behind its breaker. */
export interface Endpoint {
  url: string;
  /** Whether every other endpoint has been tried. */
  last: boolean;
  /** Throws an `Outage` for no answer, a 5xx, a 408 or a 429. */
  send(request: Request): Promise<Received>;
}

/** Exponential, with the upper half at random, so that clients which failed together do not return together. */
export function backoffMs(ctx: Context, attempt: number): number {
  const ceiling = Math.min(FIRST_BACKOFF_MS * 2 ** attempt, MAX_BACKOFF_MS);
  return ceiling * (0.5 + (ctx.random(1)[0] ?? 0) / 510);
}

export function pause(ctx: Context, milliseconds: number): Promise<void> {
  return sleep(milliseconds, undefined, { signal: ctx.signal });
}

export function endpointOf(
  ctx: Context,
  service: Service,
  url: string,
  { insist = false, last = true } = {},
): Endpoint {
  async function attempt(request: Request, reconnects: number): Promise<Received> {
    const answer = await requestOnce(ctx, service, url, request).catch((error: unknown) => {
      const dropped = error instanceof Outage && error.code === "connection_lost";
      if (!dropped || request.once || reconnects === 0) throw error;
    });
    if (!answer) return attempt(request, reconnects - 1);
    const outage = outageIn(answer, ctx.now());
    if (outage) throw outage;
    return answer;
  }
  const send = (request: Request): Promise<Received> =>
    throughBreaker(ctx, { service, url, insist }, () => attempt(request, RECONNECTS));
  return { url, last, send };
}

function allFailed(outages: readonly Outage[]): Outage {
  const [first] = outages;
  if (first && outages.length === 1) return first;
  const message = `No endpoint can be used. ${outages.map((outage) => outage.message).join(" ")}`;
  return new Outage("unreachable", message, { delivered: outages.some(({ facts }) => facts.delivered), trips: false });
}

/**
 * Runs `task` on one endpoint after another until it ends in anything but an `Outage`, backing off between rounds.
 * The endpoint that worked is the first next time, so that a caller reads its own writes.
 * `insist` is for a write in doubt: it passes open breakers, and tries for longer.
 */
export async function withFailover<T>(
  ctx: Context,
  service: Service,
  task: (endpoint: Endpoint) => Promise<T>,
  { insist = false } = {},
): Promise<T> {
  const order = await ctx.resources.use(`endpoints:${service.urls.join(" ")}`, () => ({ urls: service.urls }));
  const rounds = service.retries + (insist ? 3 : 1);
  const failures = new Map<string, { outage: Outage; notBefore: number }>();
  let { urls } = order;
  let patienceMs = service.timeoutMs * urls.length * (insist ? 4 : 2);

  for (let round = 1; ; round++) {
    const started = performance.now();
    const due = urls.filter((url) => (failures.get(url)?.notBefore ?? 0) <= started + 5);
    for (const [place, url] of due.entries()) {
      const last = due.slice(place + 1).every((other) => failures.has(other));
      try {
        const result = await task(endpointOf(ctx, service, url, { insist, last }));
        order.urls = [url, ...service.urls.filter((other) => other !== url)];
        return result;
      } catch (outage) {
        if (!(outage instanceof Outage)) throw outage;
        ctx.ui.debug(outage.message);
        failures.set(url, { outage, notBefore: performance.now() + (outage.facts.retryAfterMs ?? 0) });
        if (outage.facts.lasting || (outage.facts.retryAfterMs ?? 0) > MAX_RETRY_AFTER_MS) {
          urls = urls.filter((other) => other !== url);
        }
      }
    }
    patienceMs -= performance.now() - started;
    if (round >= rounds || urls.length === 0 || patienceMs <= 0) {
      throw allFailed([...failures.values()].map(({ outage }) => outage));
    }
    const soonest = Math.min(...urls.map((url) => failures.get(url)?.notBefore ?? 0));
    await pause(ctx, Math.max(soonest - performance.now(), 0) + backoffMs(ctx, round - 1));
  }
}

/** For a request that must not run twice: it is tried again only while it cannot have arrived. */
export function sendOnce(endpoint: Endpoint, request: Request, check: string): Promise<Received> {
  return endpoint.send({ ...request, once: true }).catch((cause: unknown) => {
    if (!(cause instanceof Outage && cause.facts.delivered)) throw cause;
    const message = `${cause.message} The request may have been carried out, so it was not sent again.`;
    throw unreachable("outcome_unknown", message, `Before you repeat it, check: ${check}`, { cause });
  });
}
