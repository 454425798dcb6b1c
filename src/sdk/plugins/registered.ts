import { statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type { Context } from "../../platform/context.js";
import { invalid, KnirvError, toKnirvError, unverified } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { MAX_PACKAGE_BYTES } from "../../plugins/archive.js";
import { contentPath, loadContent } from "../../plugins/content-store.js";
import { openPackage } from "../../plugins/package.js";
import { type Plugin, refuseSharedLibrary } from "../../plugins/plugin.js";
import { type Descriptor, GivenHashSchema, kindOf } from "../../protocol/descriptor.js";
import type { ContentHash } from "../../protocol/hash.js";
import { isOwnLedger, ledgerOf } from "../ledger.js";

/** How many checked plugins a long-lived process keeps in memory. */
const MAX_KEPT = 8;

export function packageHashOf(descriptor: Descriptor): ContentHash {
  const { id, contentHash, schema } = descriptor;
  if (!["PLUGIN", "TOOL"].includes(kindOf(descriptor)) || contentHash === undefined)
    throw invalid("not_a_plugin", `${id} has no plugin package.`, `See what it is: knirv mcp info ${id}`);
  refuseSharedLibrary(schema?.executableFile ?? "");
  const reject = rejectIn(`The content hash of ${id}`, "bad_descriptor", "Its owner must update it.");
  return parseShape(GivenHashSchema, contentHash, reject);
}

/** A package's checked bytes, from the home's store, or else from the first place that has a good copy. */
export async function fetchPackage(ctx: Context, descriptor: Descriptor): Promise<Uint8Array> {
  const hash = packageHashOf(descriptor);
  try {
    const stored = loadContent(ctx, hash, MAX_PACKAGE_BYTES);
    if (stored) return stored;
  } catch {
    // Fetching mends an altered copy, or reports it.
  }
  const [{ fetchContent }, { store }] = await Promise.all([import("../../plugins/fetch/content.js"), ledgerOf(ctx)]);
  const [hints, trusted] = [descriptor.schema?.locationHints, isOwnLedger(ctx)];
  await fetchContent(ctx, { hash, hints, label: descriptor.id, trusted, store, maxBytes: MAX_PACKAGE_BYTES }).catch(
    (cause: unknown) => {
      const { kind, code, message, details } = toKnirvError(cause);
      if (!["content_not_found", "package_altered"].includes(code)) throw cause;
      const hint = `Get a copy from its owner, and run: knirv plugin download ${descriptor.id}@${descriptor.version} --from <path>`;
      throw new KnirvError(kind, code, message, hint, { cause, details });
    },
  );
  return loadContent(ctx, hash, MAX_PACKAGE_BYTES) ?? fetchPackage(ctx, descriptor);
}

/** People choose a plugin, and procedures are trusted, by what the ledger says of it. */
export function requireAsDescribed({ id, customMetadata }: Descriptor, { manifest }: Plugin): void {
  const field = (["runtime", "permissions"] as const).find(
    (key) =>
      customMetadata?.[key] !== undefined &&
      !isDeepStrictEqual({ ...Object(customMetadata[key]) }, { ...Object(manifest[key]) }),
  );
  if (field === undefined) return;
  const message = `The package of ${id} does not have the ${field} that the ledger shows, so it was not used.`;
  throw unverified("package_misdescribed", message, "Its owner must update it.");
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${path}:${stats?.ino}:${stats?.size}:${stats?.ctimeMs}`;
}

/** The plugin whose package has exactly the hash that its owner signed. It is downloaded if need be. */
export async function loadRegisteredPlugin(ctx: Context, descriptor: Descriptor): Promise<Plugin> {
  const path = contentPath(ctx, packageHashOf(descriptor));
  const kept = await ctx.resources.use("checked-plugins", () => new Map<string, Plugin>());
  const plugin = kept.get(stampOf(path)) ?? openPackage(await fetchPackage(ctx, descriptor), descriptor.id);
  const stamp = stampOf(path);
  kept.delete(stamp);
  kept.set(stamp, plugin);
  for (const old of [...kept.keys()].slice(0, -MAX_KEPT)) kept.delete(old);
  requireAsDescribed(descriptor, plugin);
  return plugin;
}
