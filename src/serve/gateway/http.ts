import type { IncomingMessage, ServerResponse } from "node:http";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { denied, toKnirvError } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { MAX_TEXT_BYTES } from "../../platform/limits.js";
import { agentOfToken } from "../../sdk/gateway/tokens.js";
import { createGate } from "../http/gate.js";
import { readJsonBody } from "../http/input.js";
import { type Binding, listen } from "../http/listen.js";
import type { Allowed } from "../http/origin.js";
import { refusalFor } from "../http/refusal.js";
import type { Desk } from "./desk.js";
import { createEndpoint, type Endpoint } from "./endpoint.js";
import type { Gateway } from "./gateway.js";

const PATH = "/mcp";
const SCOPE = "call";
/** Requests a second from each token or address, where others than this machine's users can call. */
export const SHARED_RATE = 200;
const GRACE_MS = 1000;

export interface HttpChoices extends Binding, Allowed {
  /** Whether callers can be on other machines. */
  shared: boolean;
  needsToken: boolean;
}

function refuse(response: ServerResponse, thrown: unknown): void {
  const { status, headers, body } = refusalFor(thrown);
  const { code, message, hint } = body.error;
  const error = { code: code === "bad_request" ? -32_700 : -32_000, message: `${message} ${hint}`, data: { code } };
  if (response.headersSent) return void response.destroy();
  response.writeHead(status, { ...headers, "content-type": "application/json", connection: "close" });
  response.end(JSON.stringify({ jsonrpc: "2.0", id: null, error }));
}

export async function serveOverHttp(
  gateway: Gateway,
  choices: HttpChoices,
): Promise<{ url: string; close(): Promise<void> }> {
  const {
    ctx,
    choices: { paid },
  } = gateway;
  const endpoints = new Map<Desk, Endpoint>();
  const gate = createGate({
    ...choices,
    open: choices.needsToken ? [] : [SCOPE],
    // A paying caller needs no token, from wherever it comes.
    localOnly: !paid,
    rate: choices.shared ? SHARED_RATE : 0,
    async identify(token) {
      const name = await agentOfToken(ctx, token);
      return name === undefined ? undefined : { name, scopes: [SCOPE] };
    },
  });

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { token, bearer } = await gate(request, SCOPE);
    // A revoked token must not fall back to the wallet that the gateway was started with.
    if (token !== undefined && !bearer)
      throw denied("token_required", "The token is unknown or revoked.", "Ask for another.");
    if (![PATH, `${PATH}/`, "/"].includes(request.url?.split("?")[0] ?? ""))
      return void response.writeHead(404, { "content-type": "text/plain" }).end(`The MCP endpoint is ${PATH}\n`);
    const body = request.method === "POST" ? ((await readJsonBody(request, MAX_TEXT_BYTES)) as Json) : undefined;
    const desk = await gateway.deskOf(paid ? undefined : bearer?.name);
    const endpoint = endpoints.get(desk) ?? createEndpoint(desk);
    endpoints.set(desk, endpoint);
    // A call may be quiet for as long as its own limit allows.
    request.socket.setTimeout(0);
    await toNodeHandler({ fetch: (web) => endpoint.fetch(web, body, response) })(request, response, body);
  }

  const listener = await listen((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (refusalFor(error).fault) ctx.ui.warn(toKnirvError(error).message);
      refuse(response, error);
    });
  }, choices);
  return {
    url: listener.url + PATH,
    async close() {
      await Promise.all([...endpoints.values()].map((endpoint) => endpoint.close()));
      await listener.close(GRACE_MS);
    },
  };
}
