import { setTimeout as sleep } from "node:timers/promises";
import { formatTime, parseDuration } from "../../../platform/time.js";
import { type NetworkStatus, networkStatus } from "../../../sdk/network/status.js";
import { type Call, command } from "../../command.js";
import { parsePositive } from "../../options.js";
import { safeJson } from "../../output/safe-text.js";
import type { View } from "../../output/view.js";

const LEAST_INTERVAL_MS = 100;
const MOST_INTERVAL_MS = 86_400_000;
const CLEAR_SCREEN = "\u001B[H\u001B[J";

function statusViews({ services }: NetworkStatus): View[] {
  const table: View = {
    kind: "table",
    columns: [
      "Service",
      "Endpoint",
      "State",
      { title: "Latency", align: "right" },
      "Breaker",
      { title: "Height", align: "right" },
    ],
    rows: services.map(({ service, url, state, latencyMs, breaker, height }) => [
      service,
      url,
      state,
      latencyMs === undefined ? undefined : `${latencyMs} ms`,
      breaker,
      height,
    ]),
    empty: "The network has no endpoints.",
  };
  const notes = services.flatMap(({ url, detail }): View[] =>
    detail ? [{ kind: "note", text: detail.includes(url) ? detail : `${url}: ${detail}` }] : [],
  );
  return [table, ...notes];
}

async function watch(
  { ctx, out, front }: Call<unknown, unknown>,
  intervalMs: number,
  count: number,
): Promise<undefined> {
  for (let round = 1; ; round++) {
    const status = await networkStatus(ctx);
    const time = formatTime(ctx.now());
    if (out.json) await out.write(safeJson({ time, ...status }, 0));
    else {
      if (out.terminal && front.streams) await out.write(CLEAR_SCREEN);
      await front.show([{ kind: "note", text: `${status.network} at ${time}` }, ...statusViews(status)]);
    }
    if (round === count) return undefined;
    await sleep(Math.min(Math.max(intervalMs, LEAST_INTERVAL_MS), MOST_INTERVAL_MS), undefined, { signal: ctx.signal });
  }
}

export default command({
  details:
    "Each endpoint is tried once, even if its breaker is open, and one that answers has its breaker closed. " +
    "It exits with 1 if a service has no endpoint that is up, or if a node's history is not the pinned one.",
  options: {
    watch: { help: "Repeat until interrupted; with --json, one line each time", short: "w" },
    interval: { help: "Seconds between tests, with --watch (default: 2)", value: "s", parse: parseDuration },
    count: { help: "Stop watching after this many tests", value: "n", parse: parsePositive },
  },
  examples: ["knirv network status", "knirv network status --profile team --watch"],
  run(call) {
    const { watch: watching, interval, count } = call.options;
    if (!watching && interval === undefined && count === undefined) return networkStatus(call.ctx);
    return watch(call, interval ?? 2000, count ?? Infinity);
  },
  view: (status) => (status ? statusViews(status) : []),
  failed: (status) => status?.healthy === false,
});
