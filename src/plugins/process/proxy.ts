import { once } from "node:events";
import { createServer, type IncomingMessage, request as httpRequest, type ServerResponse } from "node:http";
import { connect, type Server, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import { isPlainlyPrivate } from "../fetch/addresses.js";
import { publicLookup } from "../fetch/dispatcher.js";
import { mayBePrivate } from "../fetch/guarded.js";
import { privateLocation } from "../fetch/trust.js";
import type { Launch } from "./isolation.js";

export const MAX_CONNECTIONS = 64;

export interface Gate {
  /** Makes `listener` an HTTP proxy to the granted hosts. */
  proxyOn(listener: Server): void;
  /** Joins each connection to `listener` with a granted host. */
  forward(listener: Server, host: string): void;
}

function splice(inner: Duplex, outer: Socket): void {
  inner.on("close", () => outer.destroy());
  outer.on("error", () => inner.destroy());
  inner.pipe(outer).pipe(inner);
}

/** A sandbox's only way out. The program follows redirects itself, so each hop comes through here and is checked. */
export function openGate(ctx: Context, { access: { hosts }, log, over }: Launch): Gate {
  const sockets = new Set<Socket>();
  over.addEventListener("abort", () => sockets.forEach((socket) => socket.destroy()));

  function track(socket: Socket): Socket {
    sockets.add(socket);
    return socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
  }

  async function dial(url: URL): Promise<Socket> {
    over.throwIfAborted();
    if (sockets.size > 2 * MAX_CONNECTIONS) throw new Error("The plugin has too many connections open.");
    const anywhere = mayBePrivate(ctx, url, { hosts, trusted: false });
    if (!anywhere && isPlainlyPrivate(url.hostname)) throw privateLocation(`${url.hostname} is a private address`);
    const [host, port] = [
      url.hostname.replace(/^\[|\]$/g, ""),
      Number(url.port || (url.protocol === "http:" ? 80 : 443)),
    ];
    const socket = track(connect({ host, port, allowHalfOpen: true, lookup: anywhere ? undefined : publicLookup }));
    await once(socket, "connect");
    return socket;
  }

  function refusal(error: unknown): string {
    log(`(connection refused) ${messageOf(error)}`);
    return messageOf(error);
  }

  async function relay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? "");
    if (url.protocol !== "http:") throw new Error("Anything but http needs CONNECT.");
    const socket = await dial(url);
    response.on("close", () => socket.destroy());
    const kept = Object.entries(request.headers).filter(([name]) => !name.startsWith("proxy-"));
    const headers = { ...Object.fromEntries(kept), host: url.host };
    const outgoing = httpRequest(url, { method: request.method, headers, createConnection: () => socket });
    request.pipe(outgoing.on("error", () => response.destroy()));
    const [answer] = (await once(outgoing, "response")) as [IncomingMessage];
    answer.on("error", () => response.destroy()).pipe(response.writeHead(answer.statusCode ?? 502, answer.rawHeaders));
  }

  async function tunnel(target: string, inner: Duplex, head: Buffer): Promise<void> {
    const outer = await dial(new URL(`${target.endsWith(":80") ? "http" : "https"}://${target}`));
    inner.write("HTTP/1.1 200 Connection Established\r\n\r\n");
    outer.write(head);
    splice(inner, outer);
  }

  const proxy = createServer((request, response) => {
    relay(request, response).catch((error: unknown) => {
      if (response.headersSent || response.destroyed) response.destroy();
      else response.writeHead(403, "Forbidden").end(`${refusal(error)}\n`);
    });
  });
  proxy.on("connect", ({ url = "" }, inner, head) => {
    tunnel(url, inner, head).catch((error: unknown) => inner.end(`HTTP/1.1 403 Forbidden\r\n\r\n${refusal(error)}\n`));
  });

  function accept(listener: Server, take: (socket: Socket) => void): void {
    if (over.aborted) return void listener.close();
    over.addEventListener("abort", () => listener.close());
    listener.maxConnections = MAX_CONNECTIONS;
    listener
      .on("error", refusal)
      .on("connection", (socket) => take(track(Object.assign(socket, { allowHalfOpen: true }))));
  }

  return {
    proxyOn: (listener) => accept(listener, (socket) => proxy.emit("connection", socket)),
    forward: (listener, host) =>
      accept(listener, (inner) => {
        dial(new URL(`${host.endsWith(":443") ? "https" : "http"}://${host}`)).then(
          (outer) => splice(inner, outer),
          (error: unknown) => inner.destroy(new Error(refusal(error))),
        );
      }),
  };
}
