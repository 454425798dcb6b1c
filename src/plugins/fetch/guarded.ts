import { fetch, Headers, type Response } from "undici";
import type { Context } from "../../platform/context.js";
import { denied, failed, invalid, KnirvError, messageOf, unreachable } from "../../platform/errors.js";
import { formatBytes } from "../../platform/limits.js";
import { patternsCovering } from "../../protocol/hosts.js";
import { isPlainlyPrivate } from "./addresses.js";
import { dispatcherFor } from "./dispatcher.js";
import { allowsPrivate } from "./trust.js";

const MAX_REDIRECTS = 10;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** Any other header may hold a credential, so it does not follow a redirect to another origin. */
const HARMLESS_HEADERS = /^(accept(-encoding|-language)?|content-type|range|user-agent)$/;

export interface GuardedRequest {
  method?: string | undefined;
  headers?: Record<string, string> | [string, string][] | undefined;
  body?: string | Uint8Array | undefined;
  /** `ctx.signal` unless given. */
  signal?: AbortSignal | undefined;
  redirect?: "follow" | "manual" | undefined;
  /** Whether the URL is the user's own, or the local ledger's, and so may be private. */
  trusted: boolean;
  /** The only hosts that may be reached. One that is plainly private, such as `localhost:8080`, is reachable. */
  hosts?: readonly string[] | undefined;
}

function parseHttpUrl(text: string | URL, base?: URL): URL {
  const url = URL.canParse(String(text), base?.href) ? new URL(text, base) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.username === "" && url.password === "") return url;
  const subject = base ? `The redirect from ${base.host}` : "The address";
  throw invalid("bad_url", `${subject} is not an http or https URL without a password.`, "Correct the URL.");
}

/** Whether `url` may lead to a private address. It throws for a host that may not be reached at all. */
export function mayBePrivate(ctx: Context, url: URL, { hosts, trusted }: GuardedRequest): boolean {
  const covering = hosts && patternsCovering(hosts, url);
  if (covering?.length === 0) {
    const hint = "Its author must add the host to those that it asks for.";
    throw denied("host_not_allowed", `${url.host} is not among the hosts that it may reach.`, hint);
  }
  const named = covering?.some(({ wildcard }) => !wildcard) === true && isPlainlyPrivate(url.hostname);
  return trusted || named || allowsPrivate(ctx);
}

/** Explains a failure of the connection. Only the host is named, because a path or a query may hold a secret. */
function connectionError(error: unknown, url: URL): KnirvError {
  const cause = error instanceof Error && error.cause !== undefined ? error.cause : error;
  if (cause instanceof KnirvError) return cause;
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  const hint = "Check the address, your connection and HTTPS_PROXY.";
  return unreachable("host_unreachable", `${url.host} cannot be reached: ${reason}.`, hint, { cause });
}

/**
 * `fetch` for an address that a stranger chose. Every hop is checked before it is connected to.
 * It resolves for any status, and an abort rejects with the signal's reason.
 */
export async function guardedFetch(ctx: Context, address: string | URL, request: GuardedRequest): Promise<Response> {
  const { signal = ctx.signal } = request;
  let { method = "GET", body } = request;
  let headers = new Headers(request.headers);
  let url = parseHttpUrl(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const dispatcher = await dispatcherFor(ctx, url, mayBePrivate(ctx, url, request));
    const response = await fetch(url, { method, headers, body, signal, dispatcher, redirect: "manual" }).catch(
      (error: unknown) => {
        signal.throwIfAborted();
        throw connectionError(error, url);
      },
    );
    const { status } = response;
    const location = response.headers.get("location");
    if (!REDIRECTS.has(status) || location === null || request.redirect === "manual") return response;
    await response.body?.cancel();
    const next = parseHttpUrl(location, url);
    if (next.origin !== url.origin) headers = new Headers([...headers].filter(([name]) => HARMLESS_HEADERS.test(name)));
    if (status === 303 ? !/^(get|head)$/i.test(method) : status < 303 && /^post$/i.test(method)) {
      [method, body] = ["GET", undefined];
      headers.delete("content-type");
    }
    url = next;
  }
  throw failed("too_many_redirects", `${url.host} redirects more than ${MAX_REDIRECTS} times.`, "Tell its owner.");
}

/** A whole body, of at most `limit` bytes once it is decompressed. */
export async function readBody(response: Response, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > limit) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof TypeError ? connectionError(error, new URL(response.url)) : error;
  }
  if (size <= limit) return Buffer.concat(chunks);
  const message = `The response is larger than ${formatBytes(limit)}.`;
  throw failed("output_too_large", message, "If that is right, raise --max-output.");
}
