import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { loadToken } from "../../platform/tokens.js";
import { originOf, type Service } from "./service.js";

const MAX_TOKEN_LENGTH = 8 * KIB;
const CACHED = "node-token:";

export interface Credential {
  token: string;
  source: "KNIRV_TOKEN" | "login";
}

/** The name under which a login to `url` is stored. It covers that origin and no other. */
export function tokenName(url: string): string {
  return `node:${originOf(url)}`;
}

/** A token as it can go in a header. People paste it with a line end, and with the word before it. */
export function parseToken(text: string, source: string): string {
  const token = text.trim().replace(/^Bearer +/i, "");
  if (token.length <= MAX_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return token;
  throw invalid("bad_token", `${source} is not a token: one word of printable ASCII.`, "Copy the token again.");
}

export async function credentialFor(ctx: Context, service: Service, url: string): Promise<Credential | undefined> {
  if (ctx.env.KNIRV_TOKEN && service.tokenOrigins.includes(originOf(url))) {
    return { token: parseToken(ctx.env.KNIRV_TOKEN, "KNIRV_TOKEN"), source: "KNIRV_TOKEN" };
  }
  const token = await ctx.resources.use(CACHED + originOf(url), () => loadToken(ctx, tokenName(url)));
  return token === undefined ? undefined : { token, source: "login" };
}

/** Makes a long-lived front read the stored tokens again. */
export function forgetCredentials(ctx: Context): Promise<void> {
  return ctx.resources.release(CACHED);
}

export async function authorization(ctx: Context, service: Service, url: string): Promise<Record<string, string>> {
  const credential = await credentialFor(ctx, service, url);
  return credential ? { authorization: `Bearer ${credential.token}` } : {};
}
