import { type OAuthChoices } from "../../mcp/config/definition.js";
import { resolveServer, type Server } from "../../mcp/config/resolve.js";
import { SERVER_RESOURCES } from "../../mcp/connect.js";
import { readLogin, removeLogin } from "../../mcp/oauth/login-store.js";
import { logIn, type LoginTerms } from "../../mcp/oauth/login.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid } from "../../platform/errors.js";
import { listItems } from "./use.js";

export interface LoginRequest extends OAuthChoices, Pick<LoginTerms, "pasted"> {
  server: string;
}

async function remoteServer(ctx: Context, reference: string): Promise<Server> {
  const server = await resolveServer(ctx, reference);
  if (server.url !== undefined) return server;
  const hint = `Give it its keys with --env: knirv mcp add ${server.name} --force --env KEY=… -- …`;
  throw invalid("not_remote", `${server.name} runs on this machine, and has no login.`, hint);
}

export async function loginToServer(
  ctx: Context,
  { server: reference, pasted, ...given }: LoginRequest,
): Promise<{ name: string; storedIn: "keychain" | "file"; scope: string | undefined }> {
  const server = await remoteServer(ctx, reference);
  // A refusal says where to log in and for which scopes, and is kept for that.
  if (!(await readLogin(ctx, server)).challenge) {
    await listItems(ctx, "tools", { server: reference }).catch((error: unknown) => {
      if (!["login_required", "login_failed", "server_forbidden"].includes(codeOf(error) ?? "")) throw error;
    });
  }
  const choices = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const result = await logIn(ctx, server, { choices, pasted });
  await ctx.resources.release(SERVER_RESOURCES);
  return { name: server.name, ...result };
}

/** Forgets the tokens and the client's registration. */
export async function logoutOfServer(ctx: Context, reference: string): Promise<{ name: string; loggedOut: boolean }> {
  const server = await remoteServer(ctx, reference);
  const loggedOut = (await readLogin(ctx, server)).tokens !== undefined;
  await ctx.resources.release(SERVER_RESOURCES);
  await removeLogin(ctx, server);
  return { name: server.name, loggedOut };
}
