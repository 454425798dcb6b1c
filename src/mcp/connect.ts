import { statSync } from "node:fs";
import { resolve } from "node:path";
import { unlessAborted } from "../platform/async.js";
import type { Context } from "../platform/context.js";
import { interrupted, unreachable } from "../platform/errors.js";
import type { JsonObject } from "../platform/json.js";
import { getSetting } from "../platform/settings.js";
import type { Server } from "./config/resolve.js";
import type { Connection } from "./connection.js";
import type { Fetch } from "./handshake.js";
import { OWN_CAPABILITIES } from "./hooks.js";
import { readNotes, writeNotes } from "./notebook.js";
import { serverEnvironment } from "./stdio/environment.js";
import { type ServerProcess, startProcess } from "./stdio/process.js";

/** Connections are the resources under this prefix. */
export const SERVER_RESOURCES = "mcp:";
/** How long it is taken for granted that a server has not learnt the 2026 revision. */
const LEGACY_MEMORY_MS = 86_400_000;
const PING_MS = 5000;
const SCRIPT = /\.([cm]?[jt]s|py|rb|php|sh|jar|dll|exe)$/i;

export interface ConnectChoices {
  /** What the client declares. A server gets one connection for each set. */
  capabilities?: JsonObject | undefined;
  /** In place of the setting, for the server to start. */
  timeoutMs?: number | undefined;
  /** In place of the one that logs in to configured servers. */
  fetch?: Fetch | undefined;
}

let retirements = 0;

interface Link {
  /** What it was started from. */
  fingerprint: string;
  /** The context of its latest user. */
  ctx: Context;
  ready: Promise<Connection>;
  isUsable(): boolean;
  close(): Promise<void>;
}

/** A server that stays warm is started again when its definition, its environment or its script changes. */
function fingerprintOf(ctx: Context, server: Server): string {
  const { command, args = [], cwd = ctx.cwd } = server;
  if (command === undefined) return JSON.stringify(server);
  const times = [command, ...args.filter((word) => SCRIPT.test(word))].map((file) => {
    try {
      return statSync(resolve(cwd, file), { throwIfNoEntry: false })?.mtimeMs;
    } catch {
      return undefined;
    }
  });
  return JSON.stringify([server, serverEnvironment(ctx.env), times]);
}

function startLink(ctx: Context, server: Server, fingerprint: string, choices: ConnectChoices): Link {
  const { name } = server;
  const stop = new AbortController();
  const timeoutMs = choices.timeoutMs ?? 1000 * getSetting(ctx, "mcp.startTimeout");
  let running: ServerProcess | undefined;
  let connection: Connection | undefined;
  const start = async (): Promise<ServerProcess> => {
    stop.signal.throwIfAborted();
    return (running = await startProcess(ctx, server, (text) => link.ctx.ui.debug(text)));
  };

  async function open(): Promise<Connection> {
    if (server.command !== undefined) await start();
    const { explainFailure, openHttp, openStdio, prepareConnection } = await import("./session.js");
    const notes = readNotes(ctx, server);
    const whyClosed = async (): Promise<unknown> => running?.ended;
    const prepared = prepareConnection({
      name,
      whyClosed,
      warn: (text) => link.ctx.ui.warn(text),
      onTools: (tools) => writeNotes(ctx, server, { tools }),
    });
    const knownLegacy = Math.abs(ctx.now() - (notes.legacySince ?? 0)) < LEGACY_MEMORY_MS;
    const capabilities = choices.capabilities ?? OWN_CAPABILITIES;
    const opening = { server, capabilities, knownLegacy, prepare: prepared.prepare, signal: stop.signal };
    const fetchOf = async (): Promise<Fetch> =>
      choices.fetch ?? (await import("./http/fetch.js")).serverFetch(() => link.ctx, server);
    const opened = running ? openStdio(opening, running, start) : openHttp(opening, await fetchOf(), !!notes.sse);
    const { client, sse } = await opened.catch(async (error: unknown) => {
      throw explainFailure(name, "the handshake", (await Promise.race([whyClosed(), nextTurn()])) ?? error);
    });
    const legacySince = knownLegacy ? notes.legacySince : ctx.now();
    writeNotes(ctx, server, { sse, legacySince: client.getProtocolEra() === "modern" ? undefined : legacySince });
    return (connection = prepared.open(client));
  }

  const timer = setTimeout(() => {
    const message = `${name} did not answer within ${timeoutMs / 1000} s.${running?.lastWords() ?? ""}`;
    const hint = "Check that it is an MCP server. If it is slow to start, raise --timeout or mcp.startTimeout.";
    stop.abort(unreachable("server_silent", message, hint));
  }, timeoutMs);
  const link: Link = {
    fingerprint,
    ctx,
    isUsable: () => !stop.signal.aborted && connection?.isOpen() !== false,
    ready: unlessAborted(stop.signal, open()).finally(() => clearTimeout(timer)),
    async close() {
      if (connection) await connection.close();
      stop.abort(interrupted());
      await running?.close();
    },
  };
  link.ready.catch(() => link.close());
  return link;
}

function nextTurn(): Promise<undefined> {
  return new Promise((done) => setImmediate(done, undefined));
}

/** A link that has been replaced first finishes its calls, unless everything is closed before that. */
async function retire(ctx: Context, link: Link): Promise<void> {
  const key = `${SERVER_RESOURCES}retired:${++retirements}:`;
  await ctx.resources.use(key, () => link, link.close);
  await link.ready.then(
    (connection) => connection.idle(),
    () => undefined,
  );
  await ctx.resources.release(key);
}

/** The connection to a server: opened on first use, kept with the context's resources, and opened again if it fails. */
export async function connect(ctx: Context, server: Server, choices: ConnectChoices = {}): Promise<Connection> {
  // An agent has its own, so that a server's questions never reach another agent's host.
  const key = JSON.stringify([server.name, server.cwd, ctx.choices.agent, choices.capabilities ?? OWN_CAPABILITIES]);
  const slot = await ctx.resources.use<{ link?: Link }>(
    SERVER_RESOURCES + key,
    () => ({}),
    ({ link }) => link?.close(),
  );
  const [fingerprint, old] = [fingerprintOf(ctx, server), slot.link];
  const link = old?.fingerprint === fingerprint && old.isUsable() ? old : startLink(ctx, server, fingerprint, choices);
  // Each command has a `ui` of its own, and sees the server as a first command would.
  const isNewCommand = link.ctx.ui !== ctx.ui;
  [slot.link, link.ctx] = [link, ctx];
  if (old && old !== link) void retire(ctx, old);
  const connection = await unlessAborted(ctx.signal, link.ready);
  if (!isNewCommand) return connection;
  connection.forgetLists();
  // A server on HTTP may have restarted since, and only a request shows that its session has gone.
  if (server.url !== undefined && !connection.stateless)
    await connection.request("ping", {}, { signal: ctx.signal, timeoutMs: PING_MS }).catch(() => undefined);
  if (!connection.isOpen()) return connect(ctx, server, choices);
  return connection;
}
