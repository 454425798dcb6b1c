import type { Context } from "../../platform/context.js";
import type { Served } from "../../sdk/node/served.js";
import { type Scope, SCOPES } from "../../sdk/node/tokens.js";
import { createApp } from "../http/app.js";
import { type Access, createGate } from "../http/gate.js";
import { type Binding, listen } from "../http/listen.js";
import type { Log } from "../http/log.js";
import { isLoopback } from "../http/origin.js";
import { type NodeHost, PREFIXES } from "./host.js";
import { createMetrics } from "./metrics.js";
import { ROUTES } from "./routes.js";
import { createUpgrader } from "./sockets.js";
import { createStreams } from "./streams.js";

const SHARED_RATE = 200;

export interface NodeOptions extends Binding {
  allowHosts?: readonly string[] | undefined;
  allowOrigins?: readonly string[] | undefined;
  trustProxy?: boolean | undefined;
  /** The scopes that need no token. All on loopback, and none beyond it, unless given. */
  open?: readonly Scope[] | undefined;
  faucet?: boolean | undefined;
  rate?: number | undefined;
  log: Log;
  logRequests?: boolean | undefined;
  heartbeatMs?: number | undefined;
}

export interface RunningNode {
  url: string;
  open: readonly string[];
  faucet: boolean;
  /** Ends the event streams, and resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

/** Whether others can reach it: by its address, or through a proxy that the options give away. */
export function isShared({ host, allowHosts = [], trustProxy = false }: NodeOptions): boolean {
  return !isLoopback(host) || trustProxy || allowHosts.length > 0;
}

function accessOf({ tokens }: Served, options: NodeOptions): Access {
  const shared = isShared(options);
  return {
    identify: (token) => tokens.identify(token),
    open: options.open ?? (shared ? [] : SCOPES),
    localOnly: options.open === undefined,
    rate: options.rate ?? (shared ? SHARED_RATE : 0),
    trustProxy: options.trustProxy,
    hosts: [options.host, ...(options.allowHosts ?? [])],
    origins: options.allowOrigins,
  };
}

export async function serveNode(ctx: Context, served: Served, options: NodeOptions): Promise<RunningNode> {
  const { log } = options;
  const stopping = new AbortController();
  const access = accessOf(served, options);
  const gate = createGate(access);
  const host: NodeHost = {
    ...served,
    ctx,
    metrics: createMetrics(),
    streams: createStreams(stopping.signal, options.heartbeatMs),
    faucet: options.faucet ?? !isShared(options),
  };
  const app = createApp({
    host,
    // A faucet that is off says so to anyone, rather than send them for a token that would not help.
    routes: ROUTES.map((route) => (route.scope === "faucet" && !host.faucet ? { ...route, scope: undefined } : route)),
    prefixes: PREFIXES,
    gate,
    log,
    onAnswered(answered) {
      host.metrics.count(answered);
      if (options.logRequests) log("info", "request", { ...answered });
    },
  });
  const { url, server, close } = await listen(app, options);
  server.on("upgrade", createUpgrader(host, gate, log));
  return {
    url,
    open: access.open,
    faucet: host.faucet,
    close() {
      stopping.abort();
      return close();
    },
  };
}
