import { setMaxListeners } from "node:events";
import { unreachable } from "../../platform/errors.js";
import type { Caller } from "../http/gate.js";

const MAX_STREAMS = 1024;
const MAX_STREAMS_EACH = 128;
const HEARTBEAT_MS = 15_000;

/** One reader's connection, in either transport. */
export interface Connection {
  /** Bytes that wait to be sent. */
  backlog(): number;
  heartbeat(): void;
  /** Ends it politely, if it can. */
  end(): void;
  destroy(): void;
  onClose(listener: () => void): void;
}

/** The open event streams of a node. */
export interface Streams {
  count(): number;
  /** Throws if `caller` may open no more. */
  requireRoom(caller: Caller): void;
  /** Keeps a stream alive, and ends it when its reader stalls, its token is revoked or the node stops. */
  keep(caller: Caller, connection: Connection): AbortSignal;
}

export function createStreams(stopping: AbortSignal, heartbeatMs: number = HEARTBEAT_MS): Streams {
  const open = new Set<{ id: string }>();
  setMaxListeners(0, stopping);

  return {
    count: () => open.size,
    requireRoom({ id }) {
      if (open.size < MAX_STREAMS && [...open].filter((one) => one.id === id).length < MAX_STREAMS_EACH) return;
      throw unreachable("rate_limited", "Too many event streams are open.", "Close one.", {
        details: { retryAfter: 5 },
      });
    },
    keep(caller, connection) {
      const [ended, slot] = [new AbortController(), { id: caller.id }];
      const end = (): void => {
        ended.abort();
        if (connection.backlog() > 0) connection.destroy();
        else connection.end();
      };
      let stalled = 0;
      const timer = setInterval(() => {
        const backlog = connection.backlog();
        if (ended.signal.aborted) return connection.destroy();
        if (backlog > 0 && backlog === stalled) return end();
        stalled = backlog;
        if (backlog === 0) connection.heartbeat();
        caller.isStillAllowed().then((allowed) => allowed || end(), end);
      }, heartbeatMs);
      open.add(slot);
      stopping.addEventListener("abort", end);
      connection.onClose(() => {
        open.delete(slot);
        clearInterval(timer);
        stopping.removeEventListener("abort", end);
        ended.abort();
      });
      if (stopping.aborted) end();
      return ended.signal;
    },
  };
}
