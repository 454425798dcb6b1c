import {
  auth,
  type AuthOptions,
  computeScopeUnion,
  type OAuthClientProvider,
  type OAuthDiscoveryState,
} from "@modelcontextprotocol/client";
import type { Context } from "../../platform/context.js";
import { denied, KnirvError, messageOf, unreachable } from "../../platform/errors.js";
import type { OAuthChoices } from "../config/definition.js";
import type { Server } from "../config/resolve.js";
import type { Fetch } from "../handshake.js";
import type { Challenge, Login } from "./login-store.js";

const REQUEST_TIMEOUT_MS = 30_000;

/** One run of the SDK's OAuth steps. It changes `login`, which the caller then stores. */
export interface Flow {
  /** What the browser must bring back. */
  state: string;
  /** Gets tokens if it can, and otherwise returns the page on which the user must agree. */
  run(more?: Pick<AuthOptions, "authorizationCode" | "iss" | "forceReauthorization">): Promise<URL | undefined>;
}

export function choicesOf(server: Server, login: Login): OAuthChoices {
  return { ...server.oauth, ...login.choices };
}

function providerOf(
  choices: OAuthChoices,
  login: Login,
  state: string,
  redirect: (url: URL) => void,
): OAuthClientProvider {
  const { clientId, clientSecret, clientMetadataUrl, grant, scope } = choices;
  const machine = grant === "client_credentials";
  const redirectUrl = machine ? undefined : (login.redirectUrl ?? "http://127.0.0.1/callback");
  let [verifier, discovered]: [string, OAuthDiscoveryState | undefined] = ["", undefined];
  return {
    redirectUrl,
    clientMetadataUrl,
    sdkLogger: {},
    clientMetadata: {
      client_name: "knirv",
      redirect_uris: redirectUrl === undefined ? [] : [redirectUrl],
      grant_types: machine ? ["client_credentials"] : ["authorization_code", "refresh_token"],
      scope,
    },
    state: () => state,
    // A given client is tied to the first issuer that it meets, so a server cannot send its secret to another.
    clientInformation: () =>
      clientId === undefined
        ? login.client
        : {
            client_id: clientId,
            client_secret: clientSecret,
            issuer: login.client?.client_id === clientId ? login.client.issuer : undefined,
          },
    saveClientInformation(client) {
      if (clientId !== undefined && client.client_id !== clientId) throw new Error("its authorization server changed");
      login.client = clientId === undefined ? client : { client_id: clientId, issuer: client.issuer };
    },
    tokens: () => login.tokens,
    saveTokens: (tokens) => void (login.tokens = tokens),
    invalidateCredentials(what) {
      if (what === "tokens" || what === "all") login.tokens = undefined;
      if ((what === "client" || what === "all") && clientId === undefined) login.client = undefined;
    },
    redirectToAuthorization: redirect,
    saveCodeVerifier: (given) => void (verifier = given),
    codeVerifier: () => verifier,
    // Discovery starts afresh with each flow, which is how a move to another authorization server is noticed.
    saveDiscoveryState: (given) => void (discovered = given),
    discoveryState: () => discovered,
    ...(machine && {
      prepareTokenRequest: (wanted) =>
        new URLSearchParams({ grant_type: "client_credentials", ...(wanted && { scope: wanted }) }),
    }),
  };
}

export function startFlow(ctx: Context, server: Server, login: Login, challenge: Challenge, fetch: Fetch): Flow {
  const choices = choicesOf(server, login);
  const state = Buffer.from(ctx.random(24)).toString("base64url");
  let page: URL | undefined;
  const provider = providerOf(choices, login, state, (url) => (page = url));
  const scope = computeScopeUnion(choices.scope, login.scope, challenge.scope);
  const options: AuthOptions = {
    serverUrl: server.url ?? "",
    scope,
    resourceMetadataUrl: challenge.resourceMetadataUrl ? new URL(challenge.resourceMetadataUrl) : undefined,
    fetchFn: (url, init) =>
      fetch(url, { ...init, signal: AbortSignal.any([ctx.signal, AbortSignal.timeout(REQUEST_TIMEOUT_MS)]) }),
  };
  return {
    state,
    async run(more) {
      const outcome = await auth(provider, { ...options, ...more }).catch((cause: unknown) => {
        if (cause instanceof KnirvError || ctx.signal.aborted) throw cause;
        const message = `Logging in to ${server.name} failed: ${messageOf(cause).slice(0, 500)}`;
        if (cause instanceof TypeError) throw unreachable("login_failed", message, "Check the network.", { cause });
        const hint = `If it takes only clients that it knows, run: knirv mcp login ${server.name} --client-id <id>`;
        throw denied("login_failed", message, hint, { cause });
      });
      if (outcome !== "AUTHORIZED") return page;
      [login.scope, login.challenge] = [computeScopeUnion(scope, login.tokens?.scope), undefined];
      return undefined;
    },
  };
}
