// What is known of the servers without starting one, for completion.
import { allowedServer } from "../../mcp/config/resolve.js";
import { findEntry, visibleEntries } from "../../mcp/config/scopes.js";
import { readNotes } from "../../mcp/notebook.js";
import type { Context } from "../../platform/context.js";
import type { JsonObject } from "../../platform/json.js";

export function knownServers(ctx: Context): { name: string; scope: string }[] {
  return visibleEntries(ctx).map(({ name, scope }) => ({ name, scope }));
}

/** Its tools as they were last listed. */
export function knownTools(ctx: Context, server: string): JsonObject[] {
  return readNotes(ctx, allowedServer(ctx, findEntry(ctx, server))).tools ?? [];
}
