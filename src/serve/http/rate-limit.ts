const MAX_CLIENTS = 100_000;
/** A client may save up this many seconds of its rate. */
const BURST_SECONDS = 2;

export interface RateLimit {
  /** Seconds until `client` may make a request; 0 if it may now. */
  wait(client: string): number;
  /** A client may go into debt, which it then waits off. */
  charge(client: string, cost: number): void;
}

/** A token bucket for each client. Past `MAX_CLIENTS`, the one that has been quiet longest is forgotten. */
export function createRateLimit(perSecond: number, clock: () => number = () => performance.now()): RateLimit {
  const full = perSecond * BURST_SECONDS;
  const buckets = new Map<string, { left: number; at: number }>();

  function leftOf(client: string): number {
    const bucket = buckets.get(client);
    return bucket ? Math.min(full, bucket.left + ((clock() - bucket.at) / 1000) * perSecond) : full;
  }

  return {
    wait: (client) => Math.max(0, Math.ceil((1 - leftOf(client)) / perSecond)),
    charge(client, cost) {
      const left = leftOf(client) - cost;
      buckets.delete(client);
      buckets.set(client, { left, at: clock() });
      if (buckets.size > MAX_CLIENTS) buckets.delete(buckets.keys().next().value ?? client);
    },
  };
}
