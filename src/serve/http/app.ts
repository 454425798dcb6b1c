import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { type Context as Exchange, Hono } from "hono";
import { TrieRouter } from "hono/router/trie-router";
import { getPathNoStrict } from "hono/utils/url";
import { invalid, notFound } from "../../platform/errors.js";
import { parseShape } from "../../platform/shape.js";
import { toWireJson } from "../../protocol/amount.js";
import type { Caller, Gate } from "./gate.js";
import { badRequest, parseParameters, readJsonBody } from "./input.js";
import type { Log } from "./log.js";
import { refusalFor } from "./refusal.js";
import type { Route } from "./route.js";

type Current = Exchange<{ Bindings: HttpBindings }>;

export interface Answered {
  method: string;
  /** The route's pattern, which unlike the path is one of a few and holds nothing of the caller's. */
  route: string;
  status: number;
  ms: number;
  caller: string | undefined;
}

export interface App<Host> {
  host: Host;
  routes: readonly Route<Host>[];
  gate: Gate;
  log: Log;
  /** Every route is served under each of these too. */
  prefixes?: readonly string[];
  onAnswered(answered: Answered): void;
}

export function sendText(response: ServerResponse, type: string, text: string, status = 200): void {
  response.writeHead(status, { "content-type": type, "content-length": Buffer.byteLength(text) }).end(text);
}

export function withoutPrefix(path: string, prefixes: readonly string[]): string {
  return path.slice(prefixes.find((prefix) => path.startsWith(`${prefix}/`))?.length ?? 0);
}

async function inputOf<Host>({ method, input, maxBytes }: Route<Host>, { req, env }: Current): Promise<unknown> {
  if (!input) return undefined;
  if (method === "POST") return parseShape(input, await readJsonBody(env.incoming, maxBytes), badRequest);
  const inPath = Object.entries(req.param()).map(([name, value]): [string, string[]] => [name, [value]]);
  return parseParameters(input, { ...req.queries(), ...Object.fromEntries(inPath) });
}

/** For an origin that the gate has let in. */
function allowOrigin({ headers: { origin } }: IncomingMessage, response: ServerResponse): void {
  if (origin === undefined) return;
  response.setHeader("access-control-allow-origin", origin).setHeader("vary", "origin");
  response.setHeader("access-control-expose-headers", "link, retry-after, content-range");
}

function preflight(response: ServerResponse): void {
  response.setHeader("access-control-allow-methods", "GET, POST, PUT");
  response.setHeader("access-control-allow-headers", "authorization, content-type, last-event-id, range");
  response.writeHead(204).end();
}

export function createApp<Host>({ host, routes, gate, log, prefixes = [], onAnswered }: App<Host>): RequestListener {
  async function answer(route: Route<Host>, current: Current): Promise<Response> {
    const { incoming: request, outgoing: response } = current.env;
    const started = performance.now();
    let caller: Caller | undefined;
    response.setHeader("x-content-type-options", "nosniff").setHeader("cache-control", "no-store");
    try {
      caller = await gate(request, route.scope);
      allowOrigin(request, response);
      const result = await route.handle(host, { input: await inputOf(route, current), caller, request, response });
      if (!route.sends) sendText(response, "application/json", toWireJson(result), route.status);
    } catch (error) {
      const { status, headers, body, fault } = refusalFor(error, route.submits);
      if (fault && !response.destroyed)
        log("error", "fault", { route: route.path, code: fault.code, message: fault.message });
      if (body.error.code !== "bad_origin" && body.error.code !== "bad_host" && !response.headersSent)
        allowOrigin(request, response);
      if (response.headersSent) response.destroy();
      else
        sendText(response.setHeaders(new Map(Object.entries(headers))), "application/json", toWireJson(body), status);
    }
    const { method = "" } = request;
    onAnswered({
      method,
      route: route.path,
      status: response.statusCode,
      ms: Math.round((performance.now() - started) * 100) / 100,
      caller: caller?.id,
    });
    return RESPONSE_ALREADY_SENT;
  }

  /** Answers what no route takes: a browser's preflight, another method, or an unknown path. */
  function fallback(path: string, methods: readonly string[]): Route<Host> {
    const handle: Route<Host>["handle"] = (_host, { request, response }) => {
      if (methods.length === 0)
        throw notFound("no_route", "There is no such route.", "See /openapi.json for them all.");
      if (request.method === "OPTIONS") return preflight(response);
      response.setHeader("allow", methods.join(", "));
      throw invalid("wrong_method", `${path} does not take ${request.method}.`, `Use ${methods.join(" or ")}.`);
    };
    return { method: "GET", path, summary: "", scope: undefined, sends: "text/plain", handle };
  }

  const getPath = (request: Request): string => withoutPrefix(getPathNoStrict(request), prefixes);
  const hono = new Hono<{ Bindings: HttpBindings }>({ getPath, router: new TrieRouter() });
  for (const route of routes) hono.on(route.method, route.path, (current) => answer(route, current));
  for (const path of new Set(routes.map((route) => route.path))) {
    const methods = routes.filter((route) => route.path === path).map((route) => route.method);
    hono.all(path, (current) => answer(fallback(path, methods), current));
  }
  hono.notFound((current) => answer(fallback("*", []), current));
  const listener = getRequestListener(hono.fetch, { overrideGlobalObjects: false });
  return (request, response) => void listener(request, response);
}
