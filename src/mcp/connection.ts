import {
  type Client,
  ProtocolError,
  type StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import { codeOf, KnirvError, messageOf, unreachable } from "../platform/errors.js";
import { isObject, type JsonObject } from "../platform/json.js";
import { explainFailure, httpStatusOf } from "./failures.js";
import { ELICITATION, SAMPLING } from "./hooks.js";
import { mendTransport } from "./mend.js";
import { allPages, type ListKind, LISTS } from "./paging.js";
import { createRequests, type RequestTerms, usesHeaders } from "./requests.js";
import { createSubscriptions, type Subscriptions } from "./subscriptions.js";

/** A server need not say when a list changes, so one is trusted for only this long. */
const LIST_FRESH_MS = 1000;
const GOODBYE_MS = 1000;

export type Notice = { method: string; params?: JsonObject | undefined };

/** An open session with one server, whatever its transport and protocol revision. */
export interface Connection extends Subscriptions {
  name: string;
  protocolVersion: string;
  /** Whether that is 2026-07-28 or later, where each request stands alone. */
  stateless: boolean;
  serverInfo: JsonObject | undefined;
  capabilities: JsonObject;
  instructions: string | undefined;
  isOpen(): boolean;
  request(method: string, params: JsonObject, terms: RequestTerms): Promise<JsonObject>;
  /** All pages, as the server sent them. Empty if it offers none of the kind. */
  list(kind: ListKind, terms: RequestTerms): Promise<JsonObject[]>;
  forgetLists(): void;
  /** Resolves when no request is under way. */
  idle(): Promise<void>;
  /** Hears every notification that belongs to no call. */
  listeners: Set<(notice: Notice) => void>;
  close(): Promise<void>;
}

export interface Surroundings {
  name: string;
  warn(text: string): void;
  onTools(tools: JsonObject[]): void;
  /** Why the transport closed, where it knows better than the SDK. */
  whyClosed(): Promise<unknown>;
}

/** `prepare` goes to the handshake, and `open` takes the client that comes of it. */
export function prepareConnection({ name, warn, onTools, whyClosed }: Surroundings): {
  prepare(client: Client): void;
  open(client: Client): Connection;
} {
  const requests = createRequests(name);
  const listeners = new Set<(notice: Notice) => void>();
  const lists = new Map<ListKind, { items: JsonObject[]; at: number }>();

  function prepare(client: Client): void {
    client.fallbackRequestHandler = async ({ method, params }) => {
      if (method !== ELICITATION && method !== SAMPLING) throw new ProtocolError(-32_601, "Method not found");
      const call = requests.latest();
      if (!call) throw new ProtocolError(-32_600, "knirv answers questions only during a call.");
      const answers = await call.ask({ question: { method, params: params as JsonObject } }).catch((error: unknown) => {
        // The server passes on the message at best, and never the way out.
        if (error instanceof KnirvError && error.kind !== "interrupted") warn(`${error.message} ${error.hint}`);
        throw new ProtocolError(-1, messageOf(error));
      });
      return answers.question ?? {};
    };
    client.fallbackNotificationHandler = async (notification) => {
      const notice = notification as Notice;
      const call = notice.method === "notifications/message" ? requests.latest() : undefined;
      if (notice.method.endsWith("/list_changed")) lists.clear();
      if (call) call.hooks.log(notice.params ?? {});
      else for (const listener of listeners) listener(notice);
    };
  }

  function open(client: Client): Connection {
    const transport = client.transport as Partial<StreamableHTTPClientTransport>;
    const capabilities = (client.getServerCapabilities() ?? {}) as JsonObject;
    let isOpen = true;
    client.onclose = () => void (isOpen = false);
    mendTransport(transport as Transport);

    const request: Connection["request"] = (method, params, terms) =>
      requests.send(client, method, params, terms).catch(async (error: unknown) => {
        if (terms.signal?.aborted) throw terms.signal.reason;
        if (!isOpen) throw explainFailure(name, method, (await whyClosed()) ?? error);
        // The server has forgotten the session, so the next use must open another.
        if ([400, 404].includes(httpStatusOf(error) ?? 0) && transport.sessionId !== undefined) {
          isOpen = false;
          throw unreachable("session_expired", `${name} has ended the session.`, "Try again.");
        }
        throw explainFailure(name, method, error);
      });

    /** Over HTTP, a 2026 client must leave out a tool whose header annotations are not valid. The SDK knows which. */
    async function usable(tools: JsonObject[]): Promise<JsonObject[]> {
      if (client.getProtocolEra() !== "modern" || "pid" in transport || !tools.some(usesHeaders)) return tools;
      const listed = await client.listTools(undefined, { cacheMode: "bypass" });
      const names = new Set<unknown>(listed.tools.map((tool) => tool.name));
      for (const tool of tools.filter((one) => !names.has(one.name)))
        warn(`${name}: the tool ${JSON.stringify(tool.name)} is left out, as its x-mcp-header is not valid.`);
      return tools.filter((tool) => names.has(tool.name));
    }

    async function list(kind: ListKind, terms: RequestTerms): Promise<JsonObject[]> {
      const known = lists.get(kind);
      if (known && performance.now() - known.at < LIST_FRESH_MS) return known.items;
      const { capability, method } = LISTS[kind];
      const fetchPage = (params: JsonObject): Promise<JsonObject> => request(method, params, terms);
      const announced = isObject(capabilities[capability]);
      // Some servers have tools and forget to announce them.
      if (!announced && kind !== "tools") return [];
      const all = await allPages(kind, fetchPage, (problem) => warn(`${name}: ${problem}.`)).catch((error: unknown) =>
        !announced && codeOf(error) === "server_refused" ? [] : Promise.reject(error),
      );
      const items = kind === "tools" ? await usable(all) : all;
      if (kind === "tools") onTools(items);
      lists.set(kind, { items, at: performance.now() });
      return items;
    }

    return {
      name,
      protocolVersion: client.getNegotiatedProtocolVersion() ?? "",
      stateless: client.getProtocolEra() === "modern",
      serverInfo: client.getServerVersion() as JsonObject | undefined,
      capabilities,
      instructions: client.getInstructions(),
      isOpen: () => isOpen,
      request,
      list,
      forgetLists: () => lists.clear(),
      idle: requests.idle,
      listeners,
      ...createSubscriptions(client, request),
      async close() {
        const giveUp = setTimeout(() => void client.close(), GOODBYE_MS);
        if (isOpen) await transport.terminateSession?.().catch(() => undefined);
        clearTimeout(giveUp);
        await client.close();
      },
    };
  }

  return { prepare, open };
}
