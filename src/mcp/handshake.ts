import {
  Client,
  type ClientOptions,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import type { JsonObject } from "../platform/json.js";
import { VERSION } from "../platform/version.js";
import type { Server } from "./config/resolve.js";
import { httpStatusOf } from "./failures.js";
import type { Notes } from "./notebook.js";
import { NO_VALIDATOR } from "./results.js";
import type { ServerProcess } from "./stdio/process.js";
import { stdioTransport } from "./stdio/transport.js";

/** How long a silent stdio server has to answer the 2026 opening before the older one is sent. */
const PROBE_MS = 3000;
const UNSUPPORTED_REVISION = -32_022;
const NEVER_MS = 2 ** 31 - 1;

export type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

export interface Opening {
  server: Server;
  capabilities: JsonObject;
  /** Whether to skip asking for 2026. */
  knownLegacy: boolean;
  /** Sets the handlers, before anything can arrive. */
  prepare(client: Client): void;
  signal: AbortSignal;
}

export interface Opened extends Pick<Notes, "sse"> {
  client: Client;
}

async function attempt(opening: Opening, transport: Transport, legacy: boolean): Promise<Client> {
  const probe = { timeoutMs: "pid" in transport ? PROBE_MS : NEVER_MS };
  const options: ClientOptions = {
    capabilities: opening.capabilities,
    jsonSchemaValidator: NO_VALIDATOR,
    versionNegotiation: legacy ? { mode: "legacy" } : { mode: "auto", probe },
    logger: {},
  };
  const client = new Client({ name: "knirv", version: VERSION }, options);
  opening.signal.throwIfAborted();
  opening.signal.addEventListener("abort", () => void transport.close(), { once: true });
  opening.prepare(client);
  await client.connect(transport, { timeout: NEVER_MS }).catch(async (error: unknown) => {
    await transport.close();
    throw error;
  });
  return client;
}

/** `restart` gives a new process in place of one that has ended. */
export async function openStdio(
  opening: Opening,
  running: ServerProcess,
  restart: () => Promise<ServerProcess>,
): Promise<Opened> {
  try {
    return { client: await attempt(opening, stdioTransport(running), opening.knownLegacy) };
  } catch (error) {
    const code: unknown = (error as { code?: unknown }).code;
    // It speaks only 2026, and was slow to start or has been upgraded.
    if (code === UNSUPPORTED_REVISION || (opening.knownLegacy && typeof code === "number"))
      return { client: await attempt(opening, stdioTransport(running), false) };
    // Some older servers die of a request that they do not know.
    if (opening.knownLegacy || code !== "ERA_NEGOTIATION_FAILED") throw error;
    return { client: await attempt(opening, stdioTransport(await restart()), true) };
  }
}

export async function openHttp(opening: Opening, fetch: Fetch, knownSse: boolean): Promise<Opened> {
  const { type, url = "" } = opening.server;
  const streamable = (legacy: boolean) => async (): Promise<Opened> => ({
    client: await attempt(opening, new StreamableHTTPClientTransport(new URL(url), { fetch }), legacy),
  });
  const sse = async (): Promise<Opened> => ({
    client: await attempt(opening, new SSEClientTransport(new URL(url), { fetch }), true),
    sse: true,
  });
  if (type === "sse") return sse();

  const remembered = knownSse && type === undefined ? [sse] : opening.knownLegacy ? [streamable(true)] : [];
  // Some older servers answer the 2026 opening with a 500.
  const ways = [...remembered, streamable(false), streamable(true), ...(type === undefined ? [sse] : [])];
  let first: unknown;
  for (const way of ways) {
    try {
      return await way();
    } catch (error) {
      const status = httpStatusOf(error);
      const refused = status !== undefined || typeof (error as { code?: unknown }).code === "number";
      if (status === 401 || status === 403 || (!refused && way !== sse)) throw error;
      first ??= error;
    }
  }
  throw first;
}
