import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Context } from "../../platform/context.js";
import { readJsonObject } from "../../platform/edit-json.js";
import { invalid, notFound } from "../../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject } from "../../platform/json.js";
import { didYouMean } from "../../platform/suggest.js";

/** In their order of precedence. */
export const SCOPES = ["local", "project", "user"] as const;
export type Scope = (typeof SCOPES)[number];

const PROJECT_FILE = ".mcp.json";

/** Where one scope's servers are written. */
export interface Place {
  scope: Scope;
  file: string;
  /** The path of keys to its servers. */
  keys: string[];
  /** Where its servers run, unless they say. */
  folder: string | undefined;
}

/** A server as it is written. One bad entry must not hide the others, so it is parsed only when it is used. */
export interface Entry extends Place {
  name: string;
  written: Json;
}

/** The user's own file: their servers, those that they keep for each project, and their approvals. */
export function ownFile(ctx: Context): string {
  return join(ctx.paths.config, "mcp.json");
}

function ancestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))];
}

/** The nearest folder with a `.mcp.json` or a `.git`. */
function projectFolder({ cwd }: Context): string {
  return ancestors(cwd).find((folder) => [PROJECT_FILE, ".git"].some((name) => existsSync(join(folder, name)))) ?? cwd;
}

export function placeOf(ctx: Context, scope: Scope, folder: string = projectFolder(ctx)): Place {
  if (scope === "project") return { scope, file: join(folder, PROJECT_FILE), keys: ["mcpServers"], folder };
  if (scope === "local") return { scope, file: ownFile(ctx), keys: ["projects", folder, "mcpServers"], folder };
  return { scope, file: ownFile(ctx), keys: ["mcpServers"], folder: undefined };
}

export function serversIn(document: JsonObject, { file, keys }: Pick<Place, "file" | "keys">): JsonObject {
  const servers = keys.reduce<Json | undefined>(getKey, document) ?? {};
  if (isObject(servers)) return servers;
  throw invalid("bad_syntax", `${file}: "${keys.join(".")}" must be an object.`, "Correct the file.");
}

/** Every server that applies in the working folder. Of two with one name, the first wins. */
export function allEntries(ctx: Context): Entry[] {
  const [own, project] = [readJsonObject(ownFile(ctx)), placeOf(ctx, "project")];
  const places = [...ancestors(ctx.cwd).map((folder) => placeOf(ctx, "local", folder)), project];
  return [...places, placeOf(ctx, "user", "")].flatMap((place) =>
    Object.entries(serversIn(place === project ? readJsonObject(place.file) : own, place)).map(([name, written]) => ({
      ...place,
      name,
      written,
    })),
  );
}

export function visibleEntries(ctx: Context): Entry[] {
  return allEntries(ctx)
    .filter((entry, index, all) => all.findIndex(({ name }) => name === entry.name) === index)
    .toSorted((first, second) => first.name.localeCompare(second.name));
}

export function findEntry(ctx: Context, name: string, scope?: Scope): Entry {
  const entries = allEntries(ctx).filter((entry) => scope === undefined || entry.scope === scope);
  const found = entries.find((entry) => entry.name === name);
  if (found) return found;
  const names = entries.map((entry) => entry.name);
  const hint = didYouMean(name, names, `Add it with: knirv mcp add ${name} <url | -- command…>`);
  throw notFound("server_not_found", `There is no ${scope ? `${scope} ` : ""}server "${name}".`, hint);
}
