import { extractWWWAuthenticateParams } from "@modelcontextprotocol/client";
import { fetch as undiciFetch, type RequestInit as UndiciInit } from "undici";
import type { Context, Ui } from "../../platform/context.js";
import { formatBytes } from "../../platform/limits.js";
import { dispatcherFor } from "../../plugins/fetch/dispatcher.js";
import type { Server } from "../config/resolve.js";
import type { Fetch } from "../handshake.js";
import { readLogin } from "../oauth/login-store.js";
import { renewToken } from "../oauth/renew.js";
import { MAX_MESSAGE_BYTES } from "../results.js";

/** Ends a body that passes the limit. A stream of notifications that gets there is opened again. */
function sizeGuard(): TransformStream<Uint8Array, Uint8Array> {
  let size = 0;
  return new TransformStream({
    transform(chunk, stream) {
      if ((size += chunk.length) > MAX_MESSAGE_BYTES)
        throw new Error(`its answer is larger than ${formatBytes(MAX_MESSAGE_BYTES)}`);
      stream.enqueue(chunk);
    },
  });
}

/** Follows the proxy variables. Without `mayBePrivate` it reaches public addresses only. */
export function plainFetch(ctx: Context, mayBePrivate = true): Fetch {
  return async (url, init) => {
    const agent = await dispatcherFor(ctx, new URL(url), mayBePrivate);
    // A call and an event stream may be quiet for long. Our own time-outs end them.
    const dispatcher = agent.compose(
      (dispatch) => (options, handler) => dispatch({ ...options, headersTimeout: 0, bodyTimeout: 0 }, handler),
    );
    const response = (await undiciFetch(url, { ...(init as UndiciInit), dispatcher })) as unknown as Response;
    return response.body ? new Response(response.body.pipeThrough(sizeGuard()), response) : response;
  };
}

/** Adds the server's headers and its OAuth token, and renews the token once when the server turns it down. */
export function serverFetch(current: () => Context, server: Server): Fetch {
  const own = new Headers(server.headers);
  /** Read once for each command, so that a connection which is kept warm notices a logout. */
  const tokens = new WeakMap<Ui, Promise<string | undefined>>();

  function send(url: string | URL, init: RequestInit | undefined, bearer: string | undefined): Promise<Response> {
    const headers = new Headers(init?.headers);
    for (const [name, value] of own) headers.set(name, value);
    if (bearer !== undefined) headers.set("authorization", `Bearer ${bearer}`);
    return plainFetch(current())(url, { ...init, headers: [...headers] });
  }

  return async (url, init) => {
    if (own.has("authorization")) return send(url, init, undefined);
    const ctx = current();
    const token = tokens.get(ctx.ui) ?? readLogin(ctx, server).then((login) => login.tokens?.access_token);
    tokens.set(ctx.ui, token);
    const used = await token;
    const response = await send(url, init, used);
    const { error, scope, resourceMetadataUrl } = extractWWWAuthenticateParams(response);
    const needsScope = response.status === 403 && error === "insufficient_scope";
    if (response.status !== 401 && !needsScope) return response;
    await response.body?.cancel();
    const challenge = { scope, resourceMetadataUrl: resourceMetadataUrl?.href, needsScope };
    const renewed = await renewToken(ctx, server, { used, challenge, fetch: plainFetch(ctx) });
    tokens.set(ctx.ui, Promise.resolve(renewed));
    return send(url, init, renewed);
  };
}
