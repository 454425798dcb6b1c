import CircuitBreaker from "opossum";
import type { Context } from "../../platform/context.js";
import { codeOf } from "../../platform/errors.js";
import { type BreakerMemory, recall, remember } from "./breaker-memory.js";
import { Outage } from "./outage.js";
import type { Service } from "./service.js";

export type BreakerState = "closed" | "open" | "half-open";

/** Besides a run of failures, a busy process opens the breaker when this share of this many recent requests fails. */
const FAILING = { errorThresholdPercentage: 80, volumeThreshold: 50, rollingCountTimeout: 10_000 };

type Circuit = CircuitBreaker<[attempt: () => Promise<unknown>]>;

interface Slot {
  circuit?: Circuit;
  /** The opening that `circuit` was built from. */
  openedAt?: number | undefined;
}

function trips(error: unknown): error is Outage {
  return error instanceof Outage && error.facts.trips;
}

function coolingFor(ctx: Context, service: Service, memory: BreakerMemory | undefined): number {
  return memory?.open ? memory.failedAt + service.cooldownMs - ctx.now() : 0;
}

export function breakerState(ctx: Context, service: Service, url: string): BreakerState {
  const memory = recall(ctx, url, service.cooldownMs);
  if (!memory?.open) return "closed";
  return coolingFor(ctx, service, memory) > 0 ? "open" : "half-open";
}

/** Any process may have opened or closed the breaker since the last request, and then this one's is built anew. */
function circuitIn(slot: Slot, memory: BreakerMemory | undefined, coolingMs: number): Circuit {
  const openedAt = memory?.open ? memory.failedAt : undefined;
  if (slot.circuit && slot.openedAt === openedAt && !(slot.circuit.opened && coolingMs <= 0)) return slot.circuit;
  slot.circuit?.shutdown();
  const state = { closed: openedAt === undefined, halfOpen: openedAt !== undefined && coolingMs <= 0 };
  const options = { ...FAILING, state, timeout: false as const, resetTimeout: Math.max(coolingMs, 1000) };
  slot.openedAt = openedAt;
  slot.circuit = new CircuitBreaker((attempt) => attempt(), { ...options, errorFilter: (error) => !trips(error) });
  return slot.circuit;
}

function refusal(url: string, memory: BreakerMemory | undefined, coolingMs: number): Outage {
  const wait = coolingMs > 0 ? `for ${Math.ceil(coolingMs / 1000)} s` : "until it answers again";
  const message = `${url} keeps failing, so its breaker is open ${wait}. ${memory?.reason ?? ""}`.trim();
  const hint = "Wait, or test it now, which closes the breaker if it is back: knirv network status";
  return new Outage("breaker_open", message, { delivered: false, trips: false, lasting: coolingMs > 0, hint });
}

/** Runs `attempt` unless the endpoint's breaker is open, or with `insist` even then, and remembers how it went. */
export async function throughBreaker<T>(
  ctx: Context,
  { service, url, insist }: { service: Service; url: string; insist: boolean },
  attempt: () => Promise<T>,
): Promise<T> {
  const slot = await ctx.resources.use<Slot>(
    `breaker:${url}`,
    () => ({}),
    ({ circuit }) => circuit?.shutdown(),
  );
  const memory = recall(ctx, url, service.cooldownMs);
  const coolingMs = coolingFor(ctx, service, memory);
  const circuit = circuitIn(slot, memory, coolingMs);
  try {
    const result = await (insist ? attempt() : (circuit.fire(attempt) as Promise<T>));
    if (memory) remember(ctx, url, undefined);
    return result;
  } catch (error) {
    if (codeOf(error) === "EOPENBREAKER") throw refusal(url, memory, coolingMs);
    if (trips(error)) {
      const latest = recall(ctx, url, service.cooldownMs);
      const failures = (latest?.failures ?? 0) + 1;
      const open = circuit.opened || latest?.open === true || failures >= service.failures;
      remember(ctx, url, { failures, failedAt: ctx.now(), open, reason: error.message });
    }
    throw error;
  }
}
