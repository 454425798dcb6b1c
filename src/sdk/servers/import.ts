import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Scope } from "../../mcp/config/scopes.js";
import { hostFiles, HOSTS } from "../../mcp/hosts.js";
import { installBundle, readUnpackedBundle } from "../../mcp/import/bundle.js";
import type { Found, ImportTerms } from "../../mcp/import/found.js";
import { readHostConfig } from "../../mcp/import/host-config.js";
import { isRegistryEntry, readRegistryEntry, type RegistryWay } from "../../mcp/import/registry-entry.js";
import type { Context } from "../../platform/context.js";
import { invalid, toKnirvError } from "../../platform/errors.js";
import { getKey, isObject } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { decodeText, readBytes } from "../../platform/read-file.js";
import { MAX_PACKAGE_BYTES } from "../../plugins/archive.js";
import { BUNDLE_MANIFEST_FILE } from "../../plugins/bundle/manifest.js";
import { isZip } from "../../plugins/bundle/zip.js";
import { addServer, type ServerInfo } from "./manage.js";

export interface ImportRequest {
  /** A file, an unpacked bundle's folder, or the name of a host. */
  source: string;
  scope?: Scope | undefined;
  /** In place of the name of the file's only server. */
  name?: string | undefined;
  from?: RegistryWay | undefined;
  values?: ImportTerms["values"] | undefined;
  replace?: boolean | undefined;
}

function pathOf(ctx: Context, source: string): string {
  const [path, host] = [resolve(ctx.cwd, source), HOSTS.find((name) => name === source)];
  if (host && !existsSync(path)) return hostFiles(ctx, host).user;
  return statSync(path).isDirectory() ? join(path, BUNDLE_MANIFEST_FILE) : path;
}

function findServers(ctx: Context, terms: ImportTerms, from: RegistryWay | undefined): Found[] {
  const { path } = terms;
  const bytes = readBytes(path, MAX_PACKAGE_BYTES);
  if (isZip(bytes)) return [installBundle(ctx, bytes, terms)];
  const document = parseJson(decodeText(bytes, path), path);
  if (!isObject(document)) return [];
  if (getKey(document.server, "entry_point")) return [readUnpackedBundle(ctx, bytes, dirname(path), terms)];
  // The registry's API wraps an entry in `server`.
  const entry = [document, document.server].filter(isObject).find(isRegistryEntry);
  return entry ? [readRegistryEntry(entry, terms, from)] : readHostConfig(document, terms);
}

function mentionVariables({ ui, env }: Context, { name, definition }: Found): void {
  const needed = [...JSON.stringify(definition).matchAll(/\$\{(\w+)\}/g)].map(([, variable = ""]) => variable);
  const unset = [...new Set(needed)].filter((variable) => env[variable] === undefined);
  if (unset.length > 0) ui.notice(`Before you use ${name}, set: ${unset.join(", ")}`);
}

/** Adds the servers in another program's file. Nothing is started, and one that cannot be added stops no other. */
export async function importServers(ctx: Context, request: ImportRequest): Promise<ServerInfo[]> {
  const { values = new Map(), scope, replace } = request;
  const path = pathOf(ctx, request.source);
  const found = findServers(ctx, { path, values, userHome: ctx.paths.userHome, warn: ctx.ui.warn }, request.from);
  const kinds = "It can be a host's configuration, a registry's server.json or an .mcpb bundle.";
  if (found.length === 0) throw invalid("no_servers", `${path} has no server to import.`, kinds);
  if (request.name !== undefined && found.length > 1)
    throw invalid("conflicting_options", `${path} has ${found.length} servers.`, "Leave out --name.");

  const [added, failures]: [ServerInfo[], unknown[]] = [[], []];
  for (const one of found) {
    const { name = one.name } = request;
    const place =
      scope === undefined && one.folder !== undefined ? ({ scope: "local", folder: one.folder } as const) : { scope };
    try {
      added.push(await addServer(ctx, { name, definition: one.definition, replace, ...place }));
      mentionVariables(ctx, { ...one, name });
    } catch (error) {
      const { message, hint } = toKnirvError(error);
      if (found.length > 1) ctx.ui.warn(`${name} is left out. ${message} ${hint}`);
      failures.push(error);
    }
  }
  if (added.length === 0) throw failures[0];
  return added;
}
