import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { checkServerName } from "../../mcp/config/definition.js";
import { findEntry, serversIn } from "../../mcp/config/scopes.js";
import { hostFiles, type HostName } from "../../mcp/hosts.js";
import type { Context } from "../../platform/context.js";
import { editJsonFile } from "../../platform/edit-json.js";
import { invalid } from "../../platform/errors.js";
import { getKey, type JsonObject } from "../../platform/json.js";
import { readBytes } from "../../platform/read-file.js";
import { writeAtomically } from "../../platform/write-file.js";
import { canonicalJson } from "../../protocol/hash.js";
import { readAgent } from "../../wallet/agents.js";

export interface InstallRequest {
  host: HostName;
  /** The program and the arguments that start knirv. A host's PATH is often not the shell's. */
  program: readonly string[];
  /** Options for `mcp serve`. */
  flags: readonly string[];
  servers: readonly string[];
  name?: string | undefined;
  scope?: "user" | "project" | undefined;
  /** In place of the host's usual file. */
  file?: string | undefined;
  replace?: boolean | undefined;
}

export interface Installed {
  host: HostName;
  name: string;
  file: string;
  /** A copy of the file as it was, if it was there and has changed. */
  backup: string | undefined;
  entry: JsonObject;
}

/** The variables that say where this home is. A password or a token is never written down. */
function homeVariables({ env, paths }: Context): JsonObject {
  if (env.KNIRV_HOME) return { KNIRV_HOME: paths.data };
  const names = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"].filter((name) => env[name]);
  return Object.fromEntries(names.map((name) => [name, env[name] ?? ""]));
}

function entryOf(
  ctx: Context,
  { program: [command = "", ...start], flags, servers, host }: InstallRequest,
): JsonObject {
  const { agent, wallet, node, profile } = ctx.choices;
  const chosen = Object.entries({ as: agent, wallet: agent === undefined ? wallet : undefined, node, profile });
  const globals = chosen.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value]));
  const args = [...start, "mcp", "serve", ...globals, ...servers.flatMap((name) => ["--server", name]), ...flags];
  const env = homeVariables(ctx);
  return { ...(host === "vscode" && { type: "stdio" }), command, args, ...(Object.keys(env).length > 0 && { env }) };
}

function backUp(file: string): string {
  const name = (count: number): string => `${file}.bak${count === 0 ? "" : `.${count}`}`;
  let count = 0;
  while (existsSync(name(count))) count++;
  writeAtomically(name(count), readBytes(file));
  return name(count);
}

/** Adds the gateway to a host's file, keeping all else in it, comments included. */
export async function installGateway(ctx: Context, request: InstallRequest): Promise<Installed> {
  const { host, scope = "user", name = "knirv" } = request;
  const { key, [scope]: usual } = hostFiles(ctx, host);
  const file = request.file === undefined ? usual : resolve(ctx.cwd, request.file);
  if (file === undefined) throw invalid("bad_choice", `${host} has no file for each project.`, "Leave out --scope.");
  checkServerName(name);
  if (ctx.choices.agent !== undefined) readAgent(ctx, ctx.choices.agent);
  for (const server of request.servers) {
    if (findEntry(ctx, server).scope !== "user" && scope === "user")
      ctx.ui.warn(`${server} belongs to this project, so the gateway finds it only when the host runs it here.`);
  }
  const entry = entryOf(ctx, request);
  let backup: string | undefined;
  await editJsonFile(ctx, file, (document) => {
    const existing = getKey(serversIn(document, { file, keys: [key] }), name);
    if (canonicalJson(existing) === canonicalJson(entry)) return [];
    if (existing !== undefined && !request.replace && !JSON.stringify(existing).includes('"mcp","serve"'))
      throw invalid(
        "server_exists",
        `${file} already has a server "${name}".`,
        "Choose another --name, or add --force.",
      );
    backup = existsSync(file) ? backUp(file) : undefined;
    return [[[key, name], entry]];
  });
  if (ctx.choices.agent === undefined)
    ctx.ui.warn("Without --as <agent> there is no budget, and the gateway starts only after: knirv wallet unlock");
  return { host, name, file, backup, entry };
}
