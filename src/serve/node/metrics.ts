import type { Answered } from "../http/app.js";

const BOUNDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

export interface Metrics {
  count(answered: Answered): void;
  countTransaction(outcome: "accepted" | "refused"): void;
  /** In the shape of the original's gateway. */
  totals(): { total_requests: number; successful_requests: number; failed_requests: number };
  /** Prometheus's text format, with the gauges of this moment as name, help and value. */
  render(gauges: readonly (readonly [string, string, number])[]): string;
}

function family(name: string, type: string, help: string, samples: Iterable<readonly [string, number]>): string[] {
  const lines = [...samples].map(([labels, value]) => `${name}${labels} ${value}`);
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines];
}

export function createMetrics(): Metrics {
  const requests = new Map<string, number>();
  const transactions = { accepted: 0, refused: 0 };
  const buckets = [...BOUNDS, Infinity].map((bound) => ({ bound, count: 0 }));
  const totals = { total_requests: 0, successful_requests: 0, failed_requests: 0 };
  const durations = { sum: 0, count: 0 };

  return {
    count({ route, status, ms }) {
      const labels = `{route="${route}",status="${status}"}`;
      requests.set(labels, (requests.get(labels) ?? 0) + 1);
      totals.total_requests++;
      totals[status < 400 ? "successful_requests" : "failed_requests"]++;
      // A stream lasts as long as its reader likes.
      if (route === "/v1/events") return;
      durations.sum += ms / 1000;
      durations.count++;
      for (const bucket of buckets) if (ms / 1000 <= bucket.bound) bucket.count++;
    },
    countTransaction: (outcome) => void transactions[outcome]++,
    totals: () => ({ ...totals }),
    render(gauges) {
      const outcomes = Object.entries(transactions).map(
        ([outcome, count]) => [`{outcome="${outcome}"}`, count] as const,
      );
      const histogram = buckets.map(
        ({ bound, count }) => [`_bucket{le="${bound === Infinity ? "+Inf" : bound}"}`, count] as const,
      );
      return [
        ...gauges.flatMap(([name, help, value]) => family(name, "gauge", help, [["", value]])),
        ...family("knirv_transactions_total", "counter", "Transactions sent to this process.", outcomes),
        ...family("knirv_http_requests_total", "counter", "Requests answered.", requests),
        ...family("knirv_http_request_duration_seconds", "histogram", "Time to answer a request.", [
          ...histogram,
          ["_sum", durations.sum],
          ["_count", durations.count],
        ]),
        "",
      ].join("\n");
    },
  };
}
