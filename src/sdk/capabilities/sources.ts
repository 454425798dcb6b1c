import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { readDocument } from "../../platform/read-document.js";
import { MANIFEST_FILE } from "../../protocol/manifest.js";
import { type Authored, badDescriptor, parseAuthored } from "./authored.js";

const PACKAGE_NAME = /\.(tgz|gz|tar|zip|mcpb|dxt|so|wasm)$/i;
const DOCUMENT_NAME = /\.(json[c5]?|ya?ml)$/i;

/** Whether a path is a plugin's folder, manifest or package, and not a descriptor. */
export function isPluginPath(path: string): boolean {
  return statSync(path).isDirectory() || basename(path) === MANIFEST_FILE || PACKAGE_NAME.test(path);
}

export function isDocumentPath(path: string): boolean {
  return DOCUMENT_NAME.test(path);
}

/** A hint is a URL. The path of a file that exists becomes one. */
export function parseHint(hint: string, folder: string): string {
  const url = /^[a-z][a-z\d+.-]+:/i.test(hint) && URL.canParse(hint) ? new URL(hint) : undefined;
  if (url?.password || url?.username)
    throw invalid("bad_hint", `The hint for ${url.host} has a password, which would be public.`, "Leave it out.");
  if (url) return url.protocol === "file:" ? url.href : hint;
  if (existsSync(resolve(folder, hint))) return pathToFileURL(resolve(folder, hint)).href;
  throw invalid(
    "bad_hint",
    `The location hint "${hint}" is neither a URL nor a file.`,
    "Give an https or ipfs URL, or a path.",
  );
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(realpathSync(folder), realpathSync(path));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** A descriptor may come from someone else, so it can publish only files from its own folder. */
export function readAuthored(ctx: Context, document: Json, source: string, folder: string): Authored {
  const fields = parseAuthored(ctx, document, source);
  for (const key of ["plugin", "file", "templateFile"] as const) {
    if (fields[key] === undefined) continue;
    const path = resolve(folder, fields[key]);
    if (!isWithin(folder, path))
      throw badDescriptor(
        source,
        `its ${key} is outside ${folder}`,
        "Move it there, or name it with --plugin or --file.",
      );
    fields[key] = path;
  }
  fields.locationHints = fields.locationHints?.map((hint) => parseHint(hint, folder));
  // Other clients have hints that only they understand, so only those that name a file here are changed.
  const wireHints = fields.schema?.locationHints?.map((hint) =>
    URL.canParse(hint) || existsSync(resolve(folder, hint)) ? parseHint(hint, folder) : hint,
  );
  return wireHints ? { ...fields, schema: { ...fields.schema, locationHints: wireHints } } : fields;
}

export async function readAuthoredFile(ctx: Context, path: string): Promise<Authored> {
  return readAuthored(ctx, await readDocument(path), path, dirname(path));
}
