// What is worth remembering of a server between commands. It is only ever a hint, so any failure is ignored.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../platform/context.js";
import { isObject, type JsonObject } from "../platform/json.js";
import { makePrivateFolder, temporaryBeside } from "../platform/write-file.js";
import { hashContent } from "../protocol/hash.js";
import type { Definition } from "./config/definition.js";

export interface Notes {
  /** When it was found to speak only the revisions before 2026. */
  legacySince?: number | undefined;
  /** Whether its URL turned out to be legacy SSE. */
  sse?: boolean | undefined;
  /** For completion, which starts no server. */
  tools?: JsonObject[];
}

function pathOf(ctx: Context, { command, args, url }: Definition): string {
  return join(ctx.paths.cache, "mcp", `${hashContent(JSON.stringify([command, args, url])).slice(-32)}.json`);
}

export function readNotes(ctx: Context, server: Definition): Notes {
  try {
    const notes: unknown = JSON.parse(readFileSync(pathOf(ctx, server), "utf8"));
    return isObject(notes) ? { ...notes, tools: Array.isArray(notes.tools) ? notes.tools.filter(isObject) : [] } : {};
  } catch {
    return {};
  }
}

export function writeNotes(ctx: Context, server: Definition, change: Notes): void {
  const [path, before] = [pathOf(ctx, server), readNotes(ctx, server)];
  const text = JSON.stringify({ ...before, ...change });
  if (text === JSON.stringify(before)) return;
  try {
    const temporary = temporaryBeside(path);
    makePrivateFolder(join(path, ".."));
    writeFileSync(temporary, text, { mode: 0o600 });
    renameSync(temporary, path);
  } catch {
    ctx.ui.debug(`Could not write ${path}`);
  }
}
