// What the commands that listen for HTTP share.
import { once } from "node:events";
import type { Context } from "../platform/context.js";
import { createLog, type Log } from "../serve/http/log.js";
import type { Call, Option } from "./command.js";
import { safeJson } from "./output/safe-text.js";

export const LISTEN_OPTIONS = {
  host: { help: "The address to listen on (default: 127.0.0.1)", value: "address" },
  tlsCert: { help: "Serve HTTPS with this PEM certificate chain", value: "file", complete: "file" },
  tlsKey: { help: "The certificate's private key", value: "file", complete: "file" },
  allowHost: { help: "A name by which callers may reach it", value: "name", multiple: true },
  allowOrigin: { help: "A web origin whose pages may call it", value: "origin", multiple: true },
  logRequests: { help: "Log a line for each request" },
} as const satisfies Record<string, Option>;

type Serving = Pick<Call, "ctx" | "front" | "out">;

export function logOf({ ctx, front: { streams } }: Serving): Log {
  return createLog(ctx.now, (line) => (streams ? streams.stderr.write(`${line}\n`) : ctx.ui.notice(line)));
}

/** Where no person reads standard error, notices and warnings join the log, so that all of it is JSON. */
export function loggingContext({ ctx, front }: Serving, log: Log): Context {
  if (!front.streams || front.streams.stderr.isTTY) return ctx;
  const notice = (message: string): void => log("info", "notice", { message });
  return { ...ctx, ui: { ...ctx.ui, notice, warn: (message) => log("warn", "warning", { message }) } };
}

/** Says that the server is ready, on standard output, where a script waits for it. */
export function announce({ out }: Serving, facts: { url: string }): Promise<void> {
  return out.write(out.json ? safeJson(facts, 0) : `Listening on ${facts.url}\n`);
}

export async function untilStopped({ ctx: { signal } }: Serving): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
