import { once } from "node:events";
import { createServer, IncomingMessage, type RequestListener, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { codeOf, denied, failed, invalid, messageOf } from "../../platform/errors.js";
import type { Tls } from "./tls.js";

const MAX_CONNECTIONS = 4096;
const HEADERS_MS = 10_000;
/** An upload may take long as a whole, so a silence is what ends a connection. */
const REQUEST_MS = 3_600_000;
const SILENCE_MS = 120_000;
const GRACE_MS = 10_000;

export interface Binding {
  host: string;
  /** 0 takes any free port. */
  port: number;
  tls?: Tls | undefined;
}

export interface Listener {
  url: string;
  server: Server;
  /** Stops accepting, gives the requests under way `graceMs` to finish, and then cuts what is left. */
  close(graceMs?: number): Promise<void>;
}

/**
 * Node gives every request that offers an upgrade to the `upgrade` listener, if there is one. Some clients offer
 * HTTP/2 in that way with each request, and expect an ordinary answer, so only a WebSocket counts here.
 */
class Incoming extends IncomingMessage {
  declare private offered: boolean;

  get upgrade(): boolean {
    return this.offered && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offered = offered;
  }
}

function cannotListen(error: unknown, { host, port }: Binding): Error {
  const [code, extras] = [codeOf(error), { cause: error }];
  if (code === "EADDRINUSE") {
    return failed("port_in_use", `Port ${port} of ${host} is in use.`, "Choose another port, or 0 for any.", extras);
  }
  if (code === "EACCES") return denied("port_denied", `You may not listen on port ${port}.`, "Choose one above 1023.");
  const hint = "Give an address of this machine, such as 127.0.0.1 or 0.0.0.0.";
  return invalid("bad_host", `Cannot listen on ${host}: ${messageOf(error)}.`, hint, extras);
}

export async function listen(handle: RequestListener, binding: Binding): Promise<Listener> {
  const { host, port, tls } = binding;
  if (port > 65_535) throw invalid("bad_port", `${port} is not a port.`, "Give a number up to 65535.");
  const options = {
    IncomingMessage: Incoming,
    headersTimeout: HEADERS_MS,
    requestTimeout: REQUEST_MS,
    connectionsCheckingInterval: 2000,
  };
  const server = tls
    ? createTlsServer({ ...options, ...tls, handshakeTimeout: HEADERS_MS }, handle)
    : createServer(options, handle);
  server.maxConnections = MAX_CONNECTIONS;
  server.setTimeout(SILENCE_MS);
  // The server forgets a connection that was upgraded, and does not yet know one in its TLS handshake.
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw cannotListen(error, binding);
  });

  const reachable = { "0.0.0.0": "127.0.0.1", "::": "::1" }[host] ?? host;
  const authority = `${reachable.includes(":") ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`;
  return {
    url: `${tls ? "https" : "http"}://${authority}`,
    server,
    async close(graceMs = GRACE_MS) {
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const cut = setTimeout(() => sockets.forEach((socket) => socket.destroy()), graceMs);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(cut);
    },
  };
}
