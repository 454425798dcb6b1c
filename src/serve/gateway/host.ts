// The MCP server that one host talks to: for a session, or for a single 2026 request over HTTP.
import {
  CLIENT_CAPABILITIES_META_KEY,
  type LoggingMessageNotification,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import type { Notice } from "../../mcp/connection.js";
import type { Answers } from "../../mcp/hooks.js";
import { NO_VALIDATOR } from "../../mcp/results.js";
import { onAbort } from "../../platform/async.js";
import { messageOf } from "../../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject, textOf } from "../../platform/json.js";
import { VERSION } from "../../platform/version.js";
import { canonicalJson } from "../../protocol/hash.js";
import { notOffered } from "../../sdk/gateway/access.js";
import { ITEM_KINDS, type ItemKind, TRAITS } from "../../sdk/servers/items.js";
import type { Desk } from "./desk.js";
import { capabilitiesOf, lineOf } from "./line.js";
import type { Line, Offer } from "./offer.js";
import { failureResult } from "./results.js";

export const MAX_SUBSCRIPTIONS = 1000;
const LEVEL_TIMEOUT_MS = 5000;

type Handler = (params: JsonObject, request: ServerContext) => Promise<JsonObject>;

export interface HostTerms {
  era: "legacy" | "modern";
  /** Whether other hosts use the desk too. */
  shared: boolean;
  /** The host's first message. */
  opening: Json | undefined;
}

/** What a host declares in a message: in `initialize`, or in any request from 2026 on. */
export function declaredIn(message: Json | undefined): JsonObject {
  const params = getKey(message, "params");
  const declared = getKey(getKey(params, "_meta"), CLIENT_CAPABILITIES_META_KEY) ?? getKey(params, "capabilities");
  return isObject(declared) ? declared : {};
}

/** Reaching a server's subscriptions and completions makes no record, so the ledger is not there to refuse. */
export async function findActive(desk: Desk, capabilities: JsonObject, kind: ItemKind, key: string): Promise<Offer> {
  const offer = await desk.viewFor(capabilities).find(kind, key);
  if (desk.access().active) return offer;
  throw notOffered(offer.id);
}

async function instructionsFor(desk: Desk, opening: Json | undefined): Promise<string | undefined> {
  if (!["initialize", "server/discover"].includes(textOf(opening, "method") ?? "")) return undefined;
  const opened = desk
    .viewFor(declaredIn(opening))
    .upstreams.map((upstream) => upstream.open().catch((error: unknown) => void desk.ctx.ui.warn(messageOf(error))));
  return (
    (await Promise.all(opened)).flatMap((behind) => behind?.connection.instructions ?? []).join("\n\n") || undefined
  );
}

function callHandler(desk: Desk, server: Server, kind: ItemKind, { era, shared }: HostTerms): Handler {
  async function run(params: JsonObject, given: Line): Promise<JsonObject> {
    const stop = new AbortController();
    const unlink = onAbort([given.signal, desk.ctx.signal], (reason) => stop.abort(reason));
    const line = { ...given, signal: stop.signal };
    try {
      const offer = await desk.viewFor(line.capabilities).find(kind, textOf(params, TRAITS[kind].key) ?? "");
      return await offer.call(params, shared ? desk.turns(line, server) : line);
    } catch (error) {
      return failureResult(kind, error);
    } finally {
      unlink();
    }
  }
  return (params, request) => {
    const [line, start] = [lineOf(server, request), (one: Line): Promise<JsonObject> => desk.track(run(params, one))];
    if (era === "legacy") return start(line);
    const fingerprint = (): string => canonicalJson([kind, params[TRAITS[kind].key], params.arguments ?? {}]);
    const { requestState, inputResponses } = request.mcpReq;
    return desk.rounds(
      { fingerprint, line, state: requestState(), answers: inputResponses as Answers | undefined },
      start,
    );
  };
}

/** Passes the desk's notices on, and keeps an older host's subscriptions. A 2026 host's are kept by the SDK. */
function noticeHandlers(desk: Desk, server: Server, { era, shared }: HostTerms): Record<string, Handler> {
  const watched = new Map<string, () => void>();
  function pass({ method, params }: Notice): void {
    const wanted =
      method === "notifications/resources/updated"
        ? era === "modern" || watched.has(textOf(params, "uri") ?? "")
        : method.endsWith("/list_changed") || (era === "legacy" && method === "notifications/elicitation/complete");
    const { _meta, ...own } = params ?? {};
    const isLog = era === "legacy" && method === "notifications/message" && desk.access().active;
    const log = own as LoggingMessageNotification["params"];
    if (isLog) void server.sendLoggingMessage(log, server.transport?.sessionId).catch(() => undefined);
    else if (wanted) void server.notification({ method, params: own }).catch(() => undefined);
  }
  if (era === "legacy" || !shared) desk.listeners.add(pass);
  server.onclose = () => {
    desk.listeners.delete(pass);
    for (const end of watched.values()) end();
  };
  return {
    async "resources/subscribe"(params, request) {
      const uri = textOf(params, "uri") ?? "";
      const offer = await findActive(desk, capabilitiesOf(server, request), "resources", uri);
      const end = watched.size < MAX_SUBSCRIPTIONS ? await offer.watch?.() : undefined;
      watched.get(uri)?.();
      watched.set(uri, end ?? (() => undefined));
      return {};
    },
    async "resources/unsubscribe"(params) {
      const uri = textOf(params, "uri") ?? "";
      watched.get(uri)?.();
      watched.delete(uri);
      return {};
    },
  };
}

/** A shared server is asked for everything, since each host's own level is applied here. */
function passLogLevel(desk: Desk, server: Server, shared: boolean): void {
  server.use("logging/setLevel", async (message, request, next) => {
    const result = await next(message, request);
    const level = shared ? "debug" : (textOf(message.params as JsonObject, "level") ?? "debug");
    for (const upstream of desk.viewFor(capabilitiesOf(server, request)).upstreams) {
      const connection = (await upstream.open())?.connection;
      if (connection?.capabilities.logging)
        await connection.request("logging/setLevel", { level }, { timeoutMs: LEVEL_TIMEOUT_MS }).catch(() => undefined);
    }
    return result;
  });
}

export async function createHost(desk: Desk, terms: HostTerms): Promise<Server> {
  const changing = { listChanged: true };
  const capabilities = {
    tools: changing,
    prompts: changing,
    resources: { ...changing, subscribe: true },
    logging: {},
    completions: {},
  };
  const options = {
    capabilities,
    instructions: await instructionsFor(desk, terms.opening),
    jsonSchemaValidator: NO_VALIDATOR,
  };
  const server = new Server({ name: "knirv", version: VERSION }, options);
  const viewOf = (request: ServerContext): ReturnType<Desk["viewFor"]> => desk.viewFor(capabilitiesOf(server, request));

  const handlers: Record<string, Handler> = {
    ...noticeHandlers(desk, server, terms),
    "resources/templates/list": async (_params, request) => ({ resourceTemplates: await viewOf(request).templates() }),
    async "completion/complete"(params, request) {
      const [line, name, uri] = [lineOf(server, request), textOf(params.ref, "name"), textOf(params.ref, "uri")];
      const offer = await findActive(
        desk,
        line.capabilities,
        uri === undefined ? "prompts" : "resources",
        uri ?? name ?? "",
      );
      return (await offer.complete?.(params, line)) ?? { completion: { values: [] } };
    },
  };
  for (const kind of ITEM_KINDS) {
    handlers[`${kind}/list`] = async (_params, request) => ({ [kind]: await viewOf(request).list(kind) });
    handlers[TRAITS[kind].method] = callHandler(desk, server, kind, terms);
  }
  for (const [method, handler] of Object.entries(handlers)) {
    const answer = ({ params }: { params?: unknown }, request: ServerContext): Promise<JsonObject> =>
      handler(isObject(params) ? params : {}, request).catch((error: unknown) => failureResult("resources", error));
    server.setRequestHandler(method as "ping", answer);
  }
  if (terms.era === "legacy") passLogLevel(desk, server, terms.shared);
  return server;
}
