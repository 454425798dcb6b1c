import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/client";

/** The code of an error that stands in for an answer which will never come. */
export const CUT_OFF = -32_099;

/** Makes up for two things that the SDK does not do. Call it once the client is connected. */
export function mendTransport(transport: Transport): void {
  const [deliver, send] = [transport.onmessage, transport.send.bind(transport)];
  // It insists on a 2026 result's type, which the specification lets a server leave out.
  transport.onmessage = (message: JSONRPCMessage) =>
    deliver?.("result" in message ? { ...message, result: { resultType: "complete", ...message.result } } : message);
  // When a request's stream ends without its answer, it waits for the time-out. It ignores a second answer.
  transport.send = (message, options) => {
    if (!("method" in message && "id" in message) || options?.onRequestStreamEnd) return send(message, options);
    const error = { code: CUT_OFF, message: "the connection ended before its answer" };
    return send(message, {
      ...options,
      onRequestStreamEnd: () => deliver?.({ jsonrpc: "2.0", id: message.id, error }),
    });
  };
}
