import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { editJsonFile, readJsonObject } from "../../platform/edit-json.js";
import { getKey, type Json } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { type ContentHash, ContentHashSchema } from "../../protocol/hash.js";
import { NO_PERMISSIONS, PermissionsSchema } from "../../protocol/manifest.js";
import { ledgerOf } from "../ledger.js";

const names = v.optional(v.array(v.string()), []);

const EntrySchema = v.object({
  /** A capability's id, or the path of a plugin that is run without a ledger. */
  id: v.string(),
  name: v.string(),
  runtime: v.string(),
  chainId: v.optional(v.string()),
  owner: v.optional(v.string()),
  /** The package of each version that is in this home. */
  versions: v.optional(v.record(v.string(), ContentHashSchema), {}),
  /** What the user has agreed to, with folders as real paths. */
  granted: v.optional(v.object({ network: names, read: names, write: names, env: names }), () => NO_PERMISSIONS),
  /** What the user gives a bundle beyond what it asks for. */
  added: v.optional(PermissionsSchema, () => NO_PERMISSIONS),
});

/** What this home knows of one plugin. */
export type Entry = v.InferOutput<typeof EntrySchema>;

/** Whose grants they are. The same id on another chain, or from another owner, is another plugin. */
export type Identity = Pick<Entry, "id" | "name" | "runtime" | "chainId" | "owner">;

const shelfPath = ({ paths }: Context): string => join(paths.data, "plugins.json");
const keyOf = ({ id, chainId, owner }: Identity): string => (chainId === undefined ? id : `${id} ${owner} ${chainId}`);

function parseEntry(ctx: Context, json: unknown): Entry {
  return parseShape(EntrySchema, json, rejectIn(shelfPath(ctx), "bad_syntax", "Correct the file, or move it away."));
}

export async function identityOf(ctx: Context, { id, name, owner }: Descriptor, runtime: string): Promise<Identity> {
  return { id, name, owner, runtime, chainId: (await ledgerOf(ctx)).genesis.chainId };
}

export function allEntries(ctx: Context): Entry[] {
  return Object.values(readJsonObject(shelfPath(ctx))).map((json) => parseEntry(ctx, json));
}

export function entryOf(ctx: Context, identity: Identity): Entry {
  return parseEntry(ctx, getKey(readJsonObject(shelfPath(ctx)), keyOf(identity)) ?? identity);
}

/** `undefined` from `change` forgets the plugin. */
export function changeEntry(
  ctx: Context,
  identity: Identity,
  change: (entry: Entry) => Entry | undefined,
): Promise<void> {
  const key = keyOf(identity);
  return editJsonFile(ctx, shelfPath(ctx), (shelf) => {
    const current = {
      ...parseEntry(ctx, getKey(shelf, key) ?? identity),
      name: identity.name,
      runtime: identity.runtime,
    };
    return [[[key], change(current) as Json | undefined]];
  });
}

/** Notes that a version's package is in the home's store. */
export async function noteVersion(ctx: Context, identity: Identity, version: string, hash: ContentHash): Promise<void> {
  if (entryOf(ctx, identity).versions[version] === hash) return;
  await changeEntry(ctx, identity, (entry) => ({ ...entry, versions: { ...entry.versions, [version]: hash } }));
}
