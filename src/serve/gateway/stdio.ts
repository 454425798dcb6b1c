import type { Readable, Writable } from "node:stream";
import { serveStdio, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { MAX_MESSAGE_BYTES } from "../../mcp/results.js";
import { deferred, onAbort } from "../../platform/async.js";
import { getKey, type Json, textOf } from "../../platform/json.js";
import type { Desk } from "./desk.js";
import { createHost } from "./host.js";
import { followListen } from "./listens.js";

/** Serves one host until it closes our input, or the desk's signal aborts. */
export async function serveOverStdio(desk: Desk, input: Readable, output: Writable): Promise<void> {
  const transport = new StdioServerTransport(input, output, { maxBufferSize: MAX_MESSAGE_BYTES });
  const listens = new Map<Json | undefined, () => void>();
  let opening: Json | undefined;
  const served = serveStdio(({ era }) => createHost(desk, { era, shared: false, opening }), {
    transport,
    onerror: (error) => desk.ctx.ui.debug(error.message),
  });

  const { onmessage, onclose } = transport;
  const closed = deferred();
  transport.onmessage = (given) => {
    const [message, method] = [given as Json, textOf(given as Json, "method")];
    if (method === "initialize" || method === "server/discover") opening = message;
    if (method === "notifications/cancelled") {
      const id = getKey(getKey(message, "params"), "requestId");
      listens.get(id)?.();
      listens.delete(id);
    }
    if (method !== "subscriptions/listen") return onmessage?.(given);
    void followListen(desk, message).then((end) => {
      if (end) listens.set(getKey(message, "id"), end);
      onmessage?.(given);
    });
  };
  transport.onclose = () => {
    onclose?.();
    closed.resolve();
  };
  await closed.promise.finally(onAbort([desk.ctx.signal], () => void served.close()));
  input.destroy();
}
