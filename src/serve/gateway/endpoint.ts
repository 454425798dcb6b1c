import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import {
  createMcpHandler,
  isLegacyRequest,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import { type Json, textOf } from "../../platform/json.js";
import type { Desk } from "./desk.js";
import { createHost } from "./host.js";
import { followListen } from "./listens.js";

export const MAX_SESSIONS = 1000;

function rpcError(status: number, code: number, message: string, headers: Record<string, string> = {}): Response {
  return Response.json({ jsonrpc: "2.0", id: null, error: { code, message } }, { status, headers });
}

/** One desk over Streamable HTTP: sessions for the hosts from before 2026, and single requests for the others. */
export interface Endpoint {
  fetch(request: Request, body: Json | undefined, response: ServerResponse): Promise<Response>;
  close(): Promise<void>;
}

export function createEndpoint(desk: Desk): Endpoint {
  /** From the one that was used longest ago. Many hosts never end theirs, so the oldest makes room. */
  const sessions = new Map<string, WebStandardStreamableHTTPServerTransport>();
  const bodies = new WeakMap<Request, Json | undefined>();
  const modern = createMcpHandler(
    ({ requestInfo }) =>
      createHost(desk, { era: "modern", shared: true, opening: requestInfo && bodies.get(requestInfo) }),
    { legacy: "reject", onerror: (error) => desk.ctx.ui.debug(error.message) },
  );
  desk.listeners.add(({ method, params }) => {
    if (method === "notifications/tools/list_changed") modern.notify.toolsChanged();
    if (method === "notifications/prompts/list_changed") modern.notify.promptsChanged();
    if (method === "notifications/resources/list_changed") modern.notify.resourcesChanged();
    if (method === "notifications/resources/updated") modern.notify.resourceUpdated(textOf(params, "uri") ?? "");
  });

  async function startSession(opening: Json | undefined): Promise<WebStandardStreamableHTTPServerTransport> {
    const transport = new WebStandardStreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      onsessioninitialized(id) {
        if (sessions.size >= MAX_SESSIONS) void sessions.values().next().value?.close();
        sessions.set(id, transport);
      },
    });
    transport.onclose = () => void sessions.delete(transport.sessionId ?? "");
    await (await createHost(desk, { era: "legacy", shared: true, opening })).connect(transport);
    return transport;
  }

  async function serveLegacy(request: Request, parsedBody: Json | undefined): Promise<Response> {
    const id = request.headers.get("mcp-session-id");
    if (textOf(parsedBody, "method") === "initialize") {
      const transport = await startSession(parsedBody);
      const response = await transport.handleRequest(request, { parsedBody });
      if (transport.sessionId === undefined) await transport.close();
      return response;
    }
    const transport = sessions.get(id ?? "");
    if (id === null && request.method !== "POST") return rpcError(405, -32_000, "Use POST.", { allow: "POST" });
    if (id === null) return rpcError(400, -32_000, "Send initialize first, and then its Mcp-Session-Id.");
    if (!transport) return rpcError(404, -32_001, "This session has ended. Send initialize again.");
    sessions.delete(id);
    sessions.set(id, transport);
    return transport.handleRequest(request, { parsedBody });
  }

  return {
    async fetch(request, parsedBody, response) {
      if (await isLegacyRequest(request, parsedBody)) return serveLegacy(request, parsedBody);
      bodies.set(request, parsedBody);
      const endListen = await followListen(desk, parsedBody);
      if (response.destroyed) endListen?.();
      else if (endListen) response.once("close", endListen);
      return modern.fetch(request, { parsedBody });
    },
    async close() {
      await Promise.all([modern.close(), ...[...sessions.values()].map((transport) => transport.close())]);
    },
  };
}
