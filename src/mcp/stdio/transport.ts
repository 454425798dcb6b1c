import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/client";
import type { ServerProcess } from "./process.js";

/**
 * With `pid` and `stderr` the SDK takes this for stdio, and asks this very process for its protocol revision.
 * Closing it leaves the process running, for another attempt at the handshake.
 */
export function stdioTransport(running: ServerProcess): Transport {
  let open = true;
  const transport: Transport & { pid: unknown; stderr: null } = {
    pid: running.pid,
    stderr: null,
    async start() {
      running.onMessage = (message) => transport.onmessage?.(message as JSONRPCMessage);
      void running.ended.then(() => transport.close());
    },
    async send(message) {
      // The SDK misses a close that comes before its first request, and would wait for ever.
      if (!open) throw new Error("The server has ended.");
      running.send(message);
    },
    async close() {
      if (!open) return;
      open = false;
      transport.onclose?.();
    },
  };
  return transport;
}
