import type { StoredOAuthClientInformation, StoredOAuthTokens } from "@modelcontextprotocol/client";
import type { Context } from "../../platform/context.js";
import { loadToken, removeToken, saveToken } from "../../platform/tokens.js";
import type { OAuthChoices } from "../config/definition.js";
import type { Server } from "../config/resolve.js";

/** What a server said when it turned a request down. */
export interface Challenge {
  scope?: string | undefined;
  resourceMetadataUrl?: string | undefined;
}

/** All that is kept of a login. */
export interface Login {
  /** What `mcp login` was given, over what the definition says. */
  choices?: OAuthChoices | undefined;
  client?: StoredOAuthClientInformation | undefined;
  /** The one that `client` was registered with. */
  redirectUrl?: string | undefined;
  tokens?: StoredOAuthTokens | undefined;
  /** The scopes that were asked for, so that asking for more keeps them. */
  scope?: string | undefined;
  /** The refusal that the next login must meet. */
  challenge?: Challenge | undefined;
}

/** A login belongs to a URL, and not to a name, which a project's file could give to another server. */
export function loginKey({ url }: Pick<Server, "url">): string {
  return `mcp:${url}`;
}

export async function readLogin(ctx: Context, server: Server): Promise<Login> {
  const text = await loadToken(ctx, loginKey(server));
  try {
    return { ...(JSON.parse(text ?? "{}") as Login) };
  } catch {
    return {};
  }
}

export function writeLogin(ctx: Context, server: Server, login: Login): Promise<"keychain" | "file"> {
  return saveToken(ctx, loginKey(server), JSON.stringify({ format: "knirv.oauth.v1", ...login }));
}

export function removeLogin(ctx: Context, server: Pick<Server, "url">): Promise<boolean> {
  return removeToken(ctx, loginKey(server));
}
