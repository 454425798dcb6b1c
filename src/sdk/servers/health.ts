import { allowedServer } from "../../mcp/config/resolve.js";
import { type Entry, findEntry, visibleEntries } from "../../mcp/config/scopes.js";
import { connect } from "../../mcp/connect.js";
import type { Context } from "../../platform/context.js";
import { toKnirvError } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { describeEntry, type ServerInfo } from "./manage.js";

const CHECK_TIMEOUT_MS = 15_000;
const AT_ONCE = 4;

const STATUS_OF_CODE: Record<string, Health["status"]> = { login_required: "needs_login", server_denied: "denied" };

export interface Health extends Partial<ServerInfo> {
  name: string;
  scope: ServerInfo["scope"];
  status: "ok" | "failed" | "needs_approval" | "needs_login" | "denied" | "unchecked";
  protocolVersion?: string;
  serverInfo?: JsonObject | undefined;
  capabilities?: JsonObject;
  instructions?: string | undefined;
  tools?: number;
  error?: { code: string; message: string; hint: string };
}

export interface HealthRequest {
  /** Whether to start or reach each server. A project's server that is not approved never is. */
  check?: boolean | undefined;
  timeoutMs?: number | undefined;
}

async function healthOf(ctx: Context, entry: Entry, request: HealthRequest): Promise<Health> {
  const { check = true, timeoutMs = CHECK_TIMEOUT_MS } = request;
  let info: Omit<Health, "status"> = { name: entry.name, scope: entry.scope };
  try {
    info = describeEntry(ctx, entry);
    if (!info.approved) {
      const [message, hint] = [`${entry.name} is not approved.`, `Run: knirv mcp approve ${entry.name}`];
      return { ...info, status: "needs_approval", error: { code: "consent_required", message, hint } };
    }
    if (!check) return { ...info, status: "unchecked" };
    const connection = await connect(ctx, allowedServer(ctx, entry), { timeoutMs });
    const tools = (await connection.list("tools", { signal: ctx.signal, timeoutMs })).length;
    const { protocolVersion, serverInfo, capabilities, instructions } = connection;
    return { ...info, status: "ok", protocolVersion, serverInfo, capabilities, instructions, tools };
  } catch (error) {
    ctx.signal.throwIfAborted();
    const { code, message, hint } = toKnirvError(error);
    return { ...info, status: STATUS_OF_CODE[code] ?? "failed", error: { code, message, hint } };
  }
}

export function checkServer(ctx: Context, name: string, request: HealthRequest = {}): Promise<Health> {
  return healthOf(ctx, findEntry(ctx, name), request);
}

export async function listServers(ctx: Context, request: HealthRequest = {}): Promise<Health[]> {
  const [results, waiting]: [Health[], Iterable<[number, Entry]>] = [[], visibleEntries(ctx).entries()];
  const work = async (): Promise<void> => {
    for (const [index, entry] of waiting) results[index] = await healthOf(ctx, entry, request);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return results;
}
