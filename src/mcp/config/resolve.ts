import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { requireApproval } from "./approval.js";
import { type Definition, expandDefinition, parseDefinition } from "./definition.js";
import { checkPolicy } from "./policy.js";
import { type Entry, findEntry } from "./scopes.js";

/** A server that may be used: allowed, approved, and with its variables filled in. */
export interface Server extends Definition {
  name: string;
}

export function definitionOf({ name, file, written }: Entry): Definition {
  return parseDefinition(written, `${file}, server "${name}"`);
}

/** Everything but the approval. */
export function allowedServer(ctx: Context, entry: Entry): Server {
  const { name, folder = ctx.cwd } = entry;
  const definition = expandDefinition(name, definitionOf(entry), ctx.env);
  checkPolicy(ctx, name, definition);
  return { ...definition, name, cwd: definition.command && resolve(folder, definition.cwd ?? ".") };
}

/** The server with this name. A URL serves too, without being added first. */
export async function resolveServer(ctx: Context, reference: string): Promise<Server> {
  if (/^https?:\/\//i.test(reference)) {
    // Its query or its user part can be a secret, and the name goes into messages.
    const name = reference.replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//");
    return allowedServer(ctx, { name, written: { url: reference }, scope: "user", file: name, keys: [], folder: "" });
  }
  const entry = findEntry(ctx, reference);
  const server = allowedServer(ctx, entry);
  await requireApproval(ctx, entry);
  return server;
}
