import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import type { Server } from "../config/resolve.js";
import type { Fetch } from "../handshake.js";
import { choicesOf, startFlow } from "./flow.js";
import { type Challenge, loginKey, readLogin, writeLogin } from "./login-store.js";

interface Refusal {
  /** The token that was turned down. */
  used: string | undefined;
  challenge: Challenge & { needsScope: boolean };
  fetch: Fetch;
}

/**
 * A new access token, got without the user. A refresh token works once, so commands take turns, and all but the
 * first find the work done.
 */
export function renewToken(ctx: Context, server: Server, { used, challenge, fetch }: Refusal): Promise<string> {
  return withLock(ctx, loginKey(server), async () => {
    const login = await readLogin(ctx, server);
    if (login.tokens && login.tokens.access_token !== used) return login.tokens.access_token;
    const { needsScope, ...asked } = challenge;
    const unattended = choicesOf(server, login).grant === "client_credentials";
    login.challenge = asked;
    try {
      const canRenew = unattended || (!needsScope && login.tokens?.refresh_token !== undefined);
      if (canRenew && !(await startFlow(ctx, server, login, asked, fetch).run()) && login.tokens)
        return login.tokens.access_token;
    } finally {
      await writeLogin(ctx, server, login);
    }
    const need = needsScope ? `further access (${asked.scope ?? "it does not say which"})` : "you to log in";
    throw denied("login_required", `${server.name} needs ${need}.`, `Run: knirv mcp login ${server.name}`);
  });
}
