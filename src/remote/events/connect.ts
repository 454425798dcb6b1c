import { EventSource } from "eventsource";
import { fetch, WebSocket } from "undici";
import type { Context } from "../../platform/context.js";
import { MIB } from "../../platform/limits.js";
import { authorization } from "../http/credentials.js";
import { dispatcherOf } from "../http/dispatcher.js";
import type { Service } from "../http/service.js";

/** An event holds a transaction twice, once as JSON that may be all escapes. */
const MAX_EVENT_BYTES = 4 * MIB;
/** Neither library can be paused, so a reader this far behind hangs up, and resumes once it has caught up. */
const MAX_QUEUED_BYTES = 8 * MIB;
/** A node sends a heartbeat every 15 s. */
const SILENCE_MS = 45_000;

export interface Target {
  service: Service;
  /** One of the service's URLs. */
  url: string;
  path: string;
  transport: "sse" | "websocket";
  /** What to say first, on a WebSocket. */
  greetings?: readonly object[];
  /** Whether a silence means that the connection is dead. */
  hasHeartbeat?: boolean;
  signal: AbortSignal;
  onOpen(): void;
}

interface Handlers {
  onOpen(): void;
  onMessage(text: string): void;
  /** Bytes have arrived, which may not yet be a whole message. */
  onBytes(count: number): void;
  onEnd(): void;
}

async function openSource(ctx: Context, { service, url, path }: Target, on: Handlers): Promise<() => void> {
  const [dispatcher, token] = [await dispatcherOf(ctx), await authorization(ctx, service, url)];
  const source = new EventSource(url + path, {
    async fetch(input, { signal, headers }) {
      const answer = await fetch(input, {
        signal: signal as AbortSignal,
        headers: { ...headers, ...token },
        dispatcher,
        redirect: "error",
      });
      const counter = new TransformStream<Uint8Array, Uint8Array>({
        transform(chunk, next) {
          on.onBytes(chunk.length);
          next.enqueue(chunk);
        },
      });
      const body = (answer.body as ReadableStream<Uint8Array> | null)?.pipeThrough(counter) ?? null;
      return { body, url: answer.url, status: answer.status, redirected: false, headers: answer.headers };
    },
  });
  source.addEventListener("open", on.onOpen);
  source.addEventListener("message", ({ data }) => on.onMessage(String(data)));
  source.addEventListener("error", on.onEnd);
  return () => source.close();
}

async function openSocket(
  ctx: Context,
  { service, url, path, greetings = [] }: Target,
  on: Handlers,
): Promise<() => void> {
  const [dispatcher, headers] = [await dispatcherOf(ctx, { tunnel: true }), await authorization(ctx, service, url)];
  const socket = new WebSocket(url.replace(/^http/, "ws") + path, { dispatcher, headers });
  socket.addEventListener("open", () => {
    for (const greeting of greetings) socket.send(JSON.stringify(greeting));
    on.onOpen();
  });
  socket.addEventListener("message", ({ data }) => on.onMessage(String(data)));
  socket.addEventListener("error", on.onEnd);
  socket.addEventListener("close", on.onEnd);
  return () => socket.close();
}

/** The messages of one connection. It ends, without an error, when the connection does or could not be made. */
export async function* messagesOf(ctx: Context, target: Target): AsyncGenerator<string> {
  const { signal, service, hasHeartbeat = true } = target;
  const queue: string[] = [];
  const held = { queued: 0, partial: 0 };
  let ended = false;
  let wake: (() => void) | undefined;
  let hangUp: (() => void) | undefined;
  let timer = setTimeout(onEnd, service.timeoutMs);

  function onEnd(): void {
    if (ended) return;
    ended = true;
    hangUp?.();
    wake?.();
  }
  const handlers: Handlers = {
    onEnd,
    onOpen() {
      clearTimeout(timer);
      if (hasHeartbeat && !ended) timer = setTimeout(onEnd, SILENCE_MS);
      target.onOpen();
    },
    onBytes(count) {
      timer.refresh();
      if ((held.partial += count) > MAX_EVENT_BYTES) onEnd();
    },
    onMessage(text) {
      if (ended) return;
      if (hasHeartbeat) timer.refresh();
      queue.push(text);
      held.partial = 0;
      if ((held.queued += text.length + 64) > MAX_QUEUED_BYTES) onEnd();
      wake?.();
    },
  };
  signal.addEventListener("abort", onEnd);
  try {
    hangUp = await (target.transport === "sse" ? openSource : openSocket)(ctx, target, handlers);
    while (!signal.aborted && !(ended && queue.length === 0)) {
      if (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      for (const text of queue.splice(0)) {
        held.queued -= text.length + 64;
        if (!signal.aborted) yield text;
      }
    }
  } finally {
    ended = true;
    clearTimeout(timer);
    signal.removeEventListener("abort", onEnd);
    hangUp?.();
  }
}
