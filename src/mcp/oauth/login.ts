import { unlessAborted } from "../../platform/async.js";
import type { Context } from "../../platform/context.js";
import { denied, invalid } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import type { OAuthChoices } from "../config/definition.js";
import type { Server } from "../config/resolve.js";
import { plainFetch } from "../http/fetch.js";
import { checkPage, openPage } from "./browser.js";
import { listenForCallback } from "./callback.js";
import { choicesOf, startFlow } from "./flow.js";
import { type Login, loginKey, readLogin, writeLogin } from "./login-store.js";

const PATIENCE_MS = 600_000;

export interface LoginTerms {
  choices: OAuthChoices;
  /** Without a browser here, the user opens the page elsewhere, and this gives the address that it ended on. */
  pasted?: ((signal: AbortSignal) => Promise<string | undefined>) | undefined;
}

async function pastedQuery(text: Promise<string | undefined>, state: string): Promise<URLSearchParams> {
  const given = await text;
  // Nothing was pasted, so only the browser can end the wait.
  if (!given?.trim()) return new Promise(() => undefined);
  const query = new URLSearchParams(given.trim().replace(/^[^?]*\?|#.*$/g, ""));
  if (query.get("state") === state) return query;
  throw invalid("bad_callback", "That address is not the end of this login.", "Log in again, and paste all of it.");
}

async function withBrowser(ctx: Context, server: Server, login: Login, { pasted }: LoginTerms): Promise<void> {
  const before = login.redirectUrl;
  const callback = await listenForCallback(choicesOf(server, login).callbackPort, before ? +new URL(before).port : 0);
  const done = new AbortController();
  const timer = setTimeout(() => {
    done.abort(denied("login_failed", "The login was not finished within 10 minutes.", "Log in again."));
  }, PATIENCE_MS);
  try {
    // A registration names its redirect address, so another port needs another one.
    if (before !== callback.url && choicesOf(server, login).clientId === undefined) login.client = undefined;
    login.redirectUrl = callback.url;
    const flow = startFlow(ctx, server, login, login.challenge ?? {}, plainFetch(ctx));
    const page = checkPage(server.name, String(await flow.run({ forceReauthorization: true })));
    const arrivals = [callback.wait(flow.state)];
    ctx.ui.notice(`To log in to ${server.name}, open:\n${page.href}`);
    if (pasted) arrivals.push(pastedQuery(pasted(done.signal), flow.state));
    else openPage(ctx, page);
    const query = await unlessAborted(AbortSignal.any([ctx.signal, done.signal]), Promise.race(arrivals));
    const [authorizationCode, iss] = [query.get("code"), query.get("iss") ?? undefined];
    // The description is not shown: until the issuer is checked, anyone could have written it.
    const reason = query.get("error")?.replace(/[^\w-]/g, "") ?? "no code";
    if (!authorizationCode) throw denied("login_failed", `The login was refused (${reason}).`, "Log in again.");
    await flow.run({ authorizationCode, iss });
  } finally {
    clearTimeout(timer);
    done.abort();
    callback.close();
  }
}

/** Gets tokens, and says where they are kept. A login that fails leaves the earlier one as it was. */
export async function logIn(
  ctx: Context,
  server: Server,
  terms: LoginTerms,
): Promise<{ storedIn: "keychain" | "file"; scope: string | undefined }> {
  const stored = await readLogin(ctx, server);
  const login = { ...stored, choices: { ...stored.choices, ...terms.choices } };
  const { grant, clientId, clientSecret } = choicesOf(server, login);
  if (grant !== "client_credentials") await withBrowser(ctx, server, login, terms);
  else if (clientId && clientSecret) await startFlow(ctx, server, login, login.challenge ?? {}, plainFetch(ctx)).run();
  else throw invalid("missing_option", "Client credentials are an id and a secret.", "See: knirv mcp login --help");
  return { storedIn: await withLock(ctx, loginKey(server), () => writeLogin(ctx, server, login)), scope: login.scope };
}
