import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import * as v from "valibot";
import { type WebSocket, WebSocketServer } from "ws";
import { notFound, toKnirvError } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { parseShape } from "../../platform/shape.js";
import { toWireJson } from "../../protocol/amount.js";
import { withoutPrefix } from "../http/app.js";
import type { Gate } from "../http/gate.js";
import { badRequest, parseJsonBytes, parseParameters } from "../http/input.js";
import type { Log } from "../http/log.js";
import { refusalFor } from "../http/refusal.js";
import { EventFilterSchema, subscribe, type Subscription } from "./event-routes.js";
import { type NodeHost, PREFIXES } from "./host.js";
import { isHealthy, SERVICES } from "./status-routes.js";

const MAX_MESSAGE_BYTES = 4 * KIB;
/** A reader that asks for more answers than this without reading them is dropped. */
const MAX_UNREAD_ANSWERS = 256;
const HEALTH_MS = 5000;

const MessageSchema = v.variant("type", [
  v.object({ type: v.literal("ping") }),
  v.object({ type: v.literal("get_metrics") }),
  v.object({ type: v.literal("subscribe"), service: v.picklist(SERVICES), after: EventFilterSchema.entries.after }),
]);

/** Resolves once the system has taken the message, so that a sender which awaits it holds one at a time. */
function send(socket: WebSocket, message: object): Promise<unknown> {
  return new Promise((resolve) => socket.send(toWireJson(message), resolve));
}

async function pump(socket: WebSocket, { events }: Subscription, signal: AbortSignal, wrap = false): Promise<void> {
  for await (const event of events(signal)) await send(socket, wrap ? { type: "event", event } : event);
}

/** Tells a gateway's client whenever the ledger stops or starts answering. */
function pushHealth(host: NodeHost, socket: WebSocket): void {
  let last = true;
  const check = async (): Promise<void> => {
    const healthy = await isHealthy(host);
    if (healthy === last) return;
    last = healthy;
    const timestamp = Math.floor(host.ctx.now() / 1000);
    for (const service of SERVICES) void send(socket, { type: "health_change", service, healthy, timestamp });
  };
  const timer = setInterval(() => void check(), HEALTH_MS);
  socket.once("close", () => clearInterval(timer));
}

/** Speaks the original gateway's messages. All its services are this one ledger, so events are sent once. */
function converse(
  host: NodeHost,
  socket: WebSocket,
  request: IncomingMessage,
  follow: (to: Subscription) => void,
): void {
  let subscription: Promise<Subscription> | undefined;
  let unread = 0;

  async function answer(data: Buffer): Promise<unknown> {
    const message = parseShape(MessageSchema, parseJsonBytes(data), badRequest);
    if (message.type === "ping") return send(socket, { type: "pong", timestamp: Math.floor(host.ctx.now() / 1000) });
    if (message.type === "get_metrics") return send(socket, { type: "metrics", metrics: host.metrics.totals() });
    const isFirst = !subscription;
    const subscribed = await (subscription ??= subscribe(host, { after: message.after }, request));
    const sent = send(socket, { type: "subscribed", service: message.service });
    if (isFirst) follow(subscribed);
    return sent;
  }

  socket.on("message", (data: Buffer) => {
    if (++unread > MAX_UNREAD_ANSWERS) return socket.terminate();
    void answer(data)
      .catch((error: unknown) => send(socket, { type: "error", ...refusalFor(error).body }))
      .finally(() => unread--);
  });
  pushHealth(host, socket);
}

function refuse(socket: Duplex, error: unknown): void {
  const { status, headers, body } = refusalFor(error);
  const text = toWireJson(body);
  const all = { ...headers, "content-type": "application/json", "content-length": Buffer.byteLength(text) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n${lines.join("")}\r\n${text}`, () =>
    socket.destroy(),
  );
}

/** The handler of a node's `upgrade` events, for `/v1/events` and `/gateway/ws`. */
export function createUpgrader(
  host: NodeHost,
  gate: Gate,
  log: Log,
): (request: IncomingMessage, socket: Duplex, head: Buffer) => void {
  const server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MAX_MESSAGE_BYTES });

  async function upgrade(request: IncomingMessage, raw: Duplex, head: Buffer): Promise<void> {
    const caller = await gate(request, "read");
    const [path = "", query] = (request.url ?? "").split("?");
    const is = (wanted: string): boolean => withoutPrefix(path, PREFIXES) === wanted;
    if (!is("/v1/events") && !is("/gateway/ws")) {
      throw notFound("no_route", "This route cannot be upgraded.", "WebSockets are at /v1/events and /gateway/ws.");
    }
    const given = new URLSearchParams(query);
    const filter = parseParameters(EventFilterSchema, { after: given.getAll("after"), type: given.getAll("type") });
    const subscription = is("/v1/events") ? await subscribe(host, filter, request) : undefined;
    host.streams.requireRoom(caller);

    server.handleUpgrade(request, raw, head, (socket) => {
      socket.on("error", () => socket.terminate());
      const signal = host.streams.keep(caller, {
        backlog: () => socket.bufferedAmount,
        heartbeat: () => void send(socket, { type: "heartbeat" }),
        end: () => socket.close(1001),
        destroy: () => socket.terminate(),
        onClose: (listener) => socket.once("close", listener),
      });
      // The library answers every ping, whether or not its sender reads.
      socket.on("ping", () => socket.bufferedAmount > 2048 * KIB && socket.terminate());
      const follow = (to: Subscription): void =>
        void pump(socket, to, signal, !subscription).catch((error: unknown) => {
          log("error", "fault", { route: path, message: toKnirvError(error).message });
          socket.close(1011);
        });
      if (subscription) follow(subscription);
      else converse(host, socket, request, follow);
    });
  }

  return (request, raw, head) => {
    raw.on("error", () => raw.destroy());
    upgrade(request, raw, head).catch((error: unknown) => refuse(raw, error));
  };
}
