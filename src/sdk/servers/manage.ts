import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { isApproved, requireApproval, setApproval } from "../../mcp/config/approval.js";
import {
  checkRequest,
  checkServerName,
  type Definition,
  parseDefinition,
  type TransportKind,
  transportOf,
} from "../../mcp/config/definition.js";
import { secretsOf, targetOf, withoutSecrets } from "../../mcp/config/display.js";
import { allowedServer, definitionOf } from "../../mcp/config/resolve.js";
import { type Entry, findEntry, placeOf, type Scope, serversIn } from "../../mcp/config/scopes.js";
import type { Context } from "../../platform/context.js";
import { editJsonFile } from "../../platform/edit-json.js";
import { codeOf, invalid } from "../../platform/errors.js";
import { getKey, type Json } from "../../platform/json.js";
import { canonicalJson } from "../../protocol/hash.js";

/** A configured server, without its secrets. */
export interface ServerInfo extends Definition {
  name: string;
  scope: Scope;
  transport: TransportKind;
  /** Its URL or its command line. */
  target: string;
  file: string;
  approved: boolean;
}

export function describeEntry(ctx: Context, entry: Entry): ServerInfo {
  const { name, scope, file } = entry;
  const shown = withoutSecrets(definitionOf(entry));
  const [transport, target] = [transportOf(shown), targetOf(shown)];
  return { name, scope, transport, target, ...shown, file, approved: isApproved(ctx, entry) };
}

export interface AddRequest {
  name: string;
  definition: Definition;
  /** `user` unless given, so that a host finds the server from any folder. */
  scope?: Scope | undefined;
  /** The project, if it is not that of the working folder. */
  folder?: string | undefined;
  replace?: boolean | undefined;
}

/** A command that names a file by a relative path works only from here, so it keeps this folder. */
export function withFolder(ctx: Context, definition: Definition, scope: Scope = "user"): Definition {
  const { command = "", args = [], cwd } = definition;
  const isRelative = (word: string): boolean =>
    /[./\\]/.test(word) && !isAbsolute(word) && existsSync(resolve(ctx.cwd, word));
  if (scope === "project" && placeOf(ctx, scope).folder === ctx.cwd) return definition;
  const needsFolder = cwd === undefined ? [command, ...args].some(isRelative) : !cwd.includes("${");
  return needsFolder ? { ...definition, cwd: resolve(ctx.cwd, cwd ?? ".") } : definition;
}

/** Checks a server as far as can be done without starting it. Its variables need not be set until then. */
function entryFor(ctx: Context, { name, definition, scope = "user", folder }: AddRequest): Entry {
  const parsed = parseDefinition(definition, `The server ${checkServerName(name)}`);
  const entry = { ...placeOf(ctx, scope, folder), name, written: JSON.parse(JSON.stringify(parsed)) as Json };
  checkRequest(name, { ...parsed, url: parsed.url?.includes("${") ? undefined : parsed.url });
  try {
    allowedServer(ctx, entry);
  } catch (error) {
    if (codeOf(error) !== "missing_variable") throw error;
  }
  return entry;
}

/** Adding the same definition again changes nothing. */
export async function addServer(ctx: Context, request: AddRequest): Promise<ServerInfo> {
  const entry = entryFor(ctx, request);
  const { name, scope, file, keys, written } = entry;
  await editJsonFile(ctx, file, (document) => {
    const existing = getKey(serversIn(document, entry), name);
    if (existing === undefined || request.replace || canonicalJson(existing) === canonicalJson(written))
      return [[[...keys, name], written]];
    throw invalid("server_exists", `There is already a ${scope} server "${name}".`, "Add --force to replace it.");
  });
  await setApproval(ctx, entry, true);
  if (scope === "project" && secretsOf(request.definition).length > 0)
    ctx.ui.warn(`${file} is meant to be shared, and now seems to hold a secret. Write '\${VARIABLE}' in its place.`);
  return describeEntry(ctx, entry);
}

export async function removeServer(
  ctx: Context,
  name: string,
  scope?: Scope,
): Promise<Pick<ServerInfo, "name" | "scope" | "file">> {
  const entry = findEntry(ctx, name, scope);
  await editJsonFile(ctx, entry.file, () => [[[...entry.keys, name], undefined]]);
  await setApproval(ctx, entry, false);
  return { name, scope: entry.scope, file: entry.file };
}

export function getServer(ctx: Context, name: string, scope?: Scope): ServerInfo {
  return describeEntry(ctx, findEntry(ctx, name, scope));
}

export async function approveServer(ctx: Context, name: string): Promise<ServerInfo> {
  const entry = findEntry(ctx, name, "project");
  definitionOf(entry);
  await requireApproval(ctx, entry);
  return describeEntry(ctx, entry);
}
