import { Box } from "ink";
import { type EndpointStatus, networkStatus } from "../../sdk/network/status.js";
import { clamp } from "../text.js";
import { createFeed, type FeedItem } from "./feed.js";
import { Grid, type GridColumn, stepOf } from "./grid.js";
import type { Desk, Details, Page } from "./page.js";
import { clockOf, Empty, Section } from "./parts.js";

/** A new block is no reason to probe every service again. */
const PROBE_MS = 4000;

const SERVICE_COLUMNS: GridColumn<EndpointStatus>[] = [
  { title: "Service", width: 9, text: ({ service }) => service },
  { title: "State", width: 9, text: ({ state }) => state },
  {
    title: "Latency",
    width: 9,
    align: "right",
    text: ({ latencyMs }) => (latencyMs === undefined ? "" : `${latencyMs} ms`),
  },
  { title: "Breaker", width: 9, text: ({ breaker }) => breaker },
  { title: "Location", width: 30, grow: 1, text: ({ url }) => url },
  { title: "Detail", width: 30, grow: 1, optional: true, text: ({ detail = "" }) => detail },
];

const EVENT_COLUMNS: GridColumn<FeedItem>[] = [
  { title: "Time", width: 14, text: ({ time }) => clockOf(time) },
  { title: "Event", width: 22, text: ({ type }) => type },
  { title: "About", width: 30, grow: 1, text: ({ about }) => about },
];

function detailsOf({ service, url, state, detail, breaker, chainId, height, proofs }: EndpointStatus): Details {
  return {
    title: service,
    fields: [
      ["Location", url],
      ["State", state],
      ["Detail", detail],
      ["Breaker", breaker],
      ["Chain", chainId],
      ["Height", height],
      ["Proofs", proofs],
    ],
  };
}

export function networkPage({ ctx, nameOf, inspect }: Desk): Page {
  const feed = createFeed(ctx, nameOf);
  let services: EndpointStatus[] = [];
  let [selected, probedAt] = [0, -Infinity];

  async function probe(): Promise<void> {
    const { services: found } = await networkStatus(ctx);
    for (const { service, url, state } of found) {
      const before = services.find((one) => one.service === service && one.url === url);
      if (before && before.state !== state) feed.add({ time: ctx.now(), type: state, about: `${service} ${url}` });
    }
    [services, selected, probedAt] = [found, clamp(selected, 0, found.length - 1), performance.now()];
  }

  return {
    async refresh() {
      if (performance.now() - probedAt >= PROBE_MS) await probe();
      if (services.some(({ service, state, proofs }) => service === "node" && state === "up" && proofs))
        await feed.catchUp();
    },
    hints: () => [
      ["↑↓", "move"],
      ["Enter", "details"],
    ],
    onKey(key) {
      const service = services[selected];
      if (service && key.name === "enter") inspect(detailsOf(service));
      selected = clamp(selected + stepOf(key, services.length), 0, services.length - 1);
    },
    view({ columns, rows }) {
      const serviceRows = Math.min(services.length + 1, Math.floor(rows / 2) - 1);
      return (
        <>
          <Section title="Services" width={columns} />
          <Grid columns={SERVICE_COLUMNS} rows={services} selected={selected} size={{ columns, rows: serviceRows }} />
          <Box marginTop={1} flexShrink={0}>
            <Section title="Events" aside="newest first" width={columns} />
          </Box>
          {feed.items().length > 0 ? (
            <Grid columns={EVENT_COLUMNS} rows={feed.items()} size={{ columns, rows: rows - serviceRows - 3 }} />
          ) : (
            <Empty
              title="No events yet"
              advice="Transfers, publications and calls appear here. Try:"
              commands={["knirv nrn faucet"]}
            />
          )}
        </>
      );
    },
  };
}
