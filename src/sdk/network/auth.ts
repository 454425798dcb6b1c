import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { denied, invalid, messageOf, toKnirvError } from "../../platform/errors.js";
import { loadToken, removeToken, saveToken } from "../../platform/tokens.js";
import { describeAnswer, isOk, jsonOf, parseAnswer } from "../../remote/http/answer.js";
import { credentialFor, forgetCredentials, parseToken, tokenName } from "../../remote/http/credentials.js";
import { withFailover } from "../../remote/http/failover.js";
import type { Received, Request } from "../../remote/http/request.js";
import { originOf, type Service } from "../../remote/http/service.js";
import { namedServices, nodeService, serviceOf } from "./services.js";

const ValiditySchema = v.object({
  valid: v.boolean(),
  name: v.fallback(v.optional(v.pipe(v.string(), v.maxLength(128))), undefined),
  scopes: v.fallback(v.optional(v.pipe(v.array(v.pipe(v.string(), v.maxLength(64))), v.maxLength(64))), undefined),
});

/** `valid` is absent where the server could not be asked. */
type Validity = Partial<v.InferOutput<typeof ValiditySchema>> & { detail?: string };

export interface Login extends Validity {
  origin: string;
  /** Where the token is, if there is one. */
  source: "KNIRV_TOKEN" | "login" | "none";
}

/** The service cut down to one endpoint for each origin, since that is what a token belongs to. */
function eachOrigin(services: readonly Service[]): { origin: string; service: Service }[] {
  const single = services.flatMap((service) => service.urls.map((url) => ({ ...service, urls: [url], retries: 1 })));
  const all = single.map((service) => ({ origin: originOf(service.urls[0] ?? ""), service }));
  return all.filter(({ origin }, index) => all.findIndex((other) => other.origin === origin) === index);
}

/** `target` is a service's name or a URL. Without one, it is the chosen network's node. */
function targetOf(ctx: Context, target: string | undefined): Service {
  return target === undefined || target.includes(":") ? nodeService(ctx, target) : serviceOf(ctx, target);
}

/** A gateway has these routes at its root, even when the service is under one of its prefixes. */
function authRoute(ctx: Context, service: Service, request: Request, token?: string): Promise<Received> {
  const urls = service.urls.map((url) => url.replace(/\/(knirv(root|chain|graph|nexus)|api\/(chain|graph))$/, ""));
  const headers: Record<string, string> = token === undefined ? {} : { authorization: `Bearer ${token}` };
  return withFailover(ctx, { ...service, urls }, (endpoint) => endpoint.send({ ...request, headers, anonymous: true }));
}

async function validate(ctx: Context, service: Service, token: string): Promise<Validity> {
  try {
    const answer = await authRoute(ctx, service, { path: "/auth/validate" }, token);
    if ([401, 403].includes(answer.status)) return { valid: false };
    const said = v.safeParse(ValiditySchema, isOk(answer) && jsonOf(answer));
    return said.success ? said.output : { detail: `${answer.url} does not check tokens on request.` };
  } catch (error) {
    if (toKnirvError(error).kind === "interrupted") throw error;
    return { detail: messageOf(error) };
  }
}

async function exchange(ctx: Context, service: Service, username: string, password: string): Promise<string> {
  const answer = await authRoute(ctx, service, { path: "/auth/login", json: { username, password } });
  if ([401, 403].includes(answer.status)) {
    throw denied("login_refused", describeAnswer(answer), "Check the user's name and password.");
  }
  return parseToken(parseAnswer(answer, v.object({ token: v.string() })).token, "The server's answer");
}

/** The secret that was given, or else one that is typed. A wallet's password is never used for this. */
async function secretOf({ ui }: Context, given: string | undefined, question: string): Promise<string> {
  if (given !== undefined) return given;
  if (ui.prompts) return ui.prompts.password(question);
  const hint = "Give it with --token-file <file>, or with --username and --secret-file <file>; - is standard input.";
  throw invalid("missing_option", "There is no token or password, and no terminal to ask on.", hint);
}

/** Stores a token for each origin of a service: the one given, or one that each gives for a user's password. */
export async function login(
  ctx: Context,
  request: { target?: string | undefined; username?: string | undefined; secret?: string | undefined },
): Promise<(Login & { stored: "keychain" | "file" })[]> {
  const { username } = request;
  const origins = eachOrigin([targetOf(ctx, request.target)]);
  for (const { origin } of origins) {
    if (/^(https:|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:|$))/.test(origin)) continue;
    ctx.ui.warn(`${origin} is not https, so anyone on the way can read the token.`);
  }
  const where = origins.map(({ origin }) => origin).join(", ");
  const secret = await secretOf(
    ctx,
    request.secret,
    `${username === undefined ? "Token" : `Password of ${username}`} for ${where}`,
  );

  const checked = [];
  for (const { origin, service } of origins) {
    const token =
      username === undefined ? parseToken(secret, "What was given") : await exchange(ctx, service, username, secret);
    const validity = await validate(ctx, service, token);
    if (validity.valid === false) ctx.ui.warn(`${origin} does not accept the token, so it is not kept for it.`);
    else checked.push({ origin, token, validity });
  }
  if (checked.length === 0) {
    throw denied(
      "bad_token",
      `The token is not valid at ${where}.`,
      "Its operator makes one with: knirv node token create",
    );
  }
  const logins = [];
  for (const { origin, token, validity } of checked) {
    if (validity.valid === undefined) ctx.ui.warn(`The token is kept, but was not checked. ${validity.detail}`);
    logins.push({
      origin,
      source: "login" as const,
      ...validity,
      stored: await saveToken(ctx, tokenName(origin), token),
    });
  }
  await forgetCredentials(ctx);
  return logins;
}

/** Removes the stored tokens, whether or not their server can be told. */
export async function logout(ctx: Context, target?: string): Promise<{ origin: string; removed: boolean }[]> {
  const results = [];
  for (const { origin, service } of eachOrigin([targetOf(ctx, target)])) {
    const token = await loadToken(ctx, tokenName(origin));
    results.push({ origin, removed: await removeToken(ctx, tokenName(origin)) });
    if (token === undefined) continue;
    await authRoute(ctx, service, { path: "/auth/logout", json: {} }, token).catch((error: unknown) =>
      ctx.ui.warn(`The token is removed here, but its server was not told. ${messageOf(error)}`),
    );
  }
  await forgetCredentials(ctx);
  if (ctx.env.KNIRV_TOKEN) ctx.ui.warn("KNIRV_TOKEN is set, and is still used.");
  return results;
}

/** Which token each origin of the network would be sent, and whether it accepts it. It never holds the token. */
export function loginStatus(ctx: Context, target?: string): Promise<Login[]> {
  const origins = eachOrigin(target === undefined ? namedServices(ctx) : [targetOf(ctx, target)]);
  return Promise.all(
    origins.map(async ({ origin, service }): Promise<Login> => {
      const credential = await credentialFor(ctx, service, origin);
      if (!credential) return { origin, source: "none" };
      return { origin, source: credential.source, ...(await validate(ctx, service, credential.token)) };
    }),
  );
}
