import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import * as v from "valibot";
import { headQuery } from "../../ledger/queries/log.js";
import { CountSchema } from "../../protocol/amount.js";
import { type LedgerEvent, matcherOf } from "../../sdk/events/filter.js";
import { describeEntry } from "../../sdk/node/lookup.js";
import { parseParameters } from "../http/input.js";
import { type NodeHost, route } from "./host.js";

export const EventFilterSchema = v.object({
  /** The index of the last event seen. Without it, the stream starts with the next transaction. */
  after: v.optional(CountSchema),
  type: v.optional(v.pipe(v.array(v.string()), v.maxLength(64))),
});

export interface Subscription {
  after: number;
  /** Reads the log no faster than it is iterated, so a slow reader holds one page and no queue. */
  events(signal: AbortSignal): AsyncGenerator<LedgerEvent>;
}

export async function subscribe(
  { ledger }: NodeHost,
  filter: v.InferOutput<typeof EventFilterSchema>,
  { headers }: IncomingMessage,
): Promise<Subscription> {
  const matches = matcherOf(filter.type);
  const resumed = parseParameters(EventFilterSchema, { after: [headers["last-event-id"]?.toString() ?? ""] });
  const after = resumed.after ?? filter.after ?? (await ledger.read(headQuery, {})).size - 1;
  return {
    after,
    async *events(signal) {
      for await (const entry of ledger.follow({ after, signal })) {
        const event = describeEntry(entry);
        if (matches(event)) yield event;
      }
    },
  };
}

export const EVENT_ROUTES = [
  route({
    method: "GET",
    path: "/v1/events",
    summary: "One event for each accepted transaction, as server-sent events or over a WebSocket",
    scope: "read",
    input: EventFilterSchema,
    sends: "text/event-stream",
    async handle(host, { input, caller, request, response }) {
      const { after, events } = await subscribe(host, input, request);
      host.streams.requireRoom(caller);
      response.writeHead(200, { "content-type": "text/event-stream", "x-accel-buffering": "no" });
      if (request.method === "HEAD" || response.destroyed) return void response.end();
      // The id alone tells a reader where to resume, should the connection drop before the first event.
      response.write(`retry: 1000\nid: ${after}\n\n`);
      const signal = host.streams.keep(caller, {
        backlog: () => response.writableLength,
        heartbeat: () => response.write(":\n\n"),
        end: () => response.end(),
        destroy: () => response.destroy(),
        onClose: (listener) => response.once("close", listener),
      });
      for await (const event of events(signal)) {
        if (signal.aborted) break;
        const hasRoom = response.write(`id: ${event.index}\ndata: ${JSON.stringify(event)}\n\n`);
        if (!hasRoom) await once(response, "drain", { signal }).catch(() => undefined);
      }
    },
  }),
];
