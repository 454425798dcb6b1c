import { existsSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { didYouMean } from "../../platform/suggest.js";
import { accessFor, realPath } from "../../plugins/access.js";
import { contentPath } from "../../plugins/content-store.js";
import type { Plugin } from "../../plugins/plugin.js";
import { describePermissions, NO_PERMISSIONS, type Permissions, PermissionsSchema } from "../../protocol/manifest.js";
import { isUri } from "../../protocol/uri.js";
import { findCapability } from "../capabilities/find.js";
import { combine, resolved } from "./grants.js";
import { localIdentity } from "./local.js";
import { loadRegisteredPlugin } from "./registered.js";
import { allEntries, changeEntry, type Entry, entryOf, type Identity, identityOf } from "./shelf.js";
import { readSource } from "./source.js";

export interface PluginInfo extends Identity {
  /** The versions whose packages are in this home, in the order that they came. */
  versions: string[];
  granted: Permissions;
}

function describe({ id, name, runtime, owner, chainId, versions, granted }: Entry): PluginInfo {
  return { id, name, runtime, owner, chainId, versions: Object.keys(versions), granted };
}

/** The plugins that this home has a package of, or has granted something. It needs no ledger. */
export function listPlugins(ctx: Context): PluginInfo[] {
  return allEntries(ctx)
    .map(describe)
    .toSorted((first, second) => first.name.localeCompare(second.name));
}

/** The entries for one id, of which there is one for each chain, and the version after `@`. */
async function findEntries(
  ctx: Context,
  reference: string,
): Promise<{ entries: Entry[]; id: string; version?: string }> {
  const [, named = reference, version] = /^(.+)@([\w.+-]+)$/.exec(reference) ?? [];
  const name = isUri(named) ? (await findCapability(ctx, named)).descriptor.id : named;
  const all = allEntries(ctx);
  const tests = [
    (one: Entry) => one.id === name,
    (one: Entry) => one.name === name || one.id === realPath(resolve(ctx.cwd, name)),
  ];
  const found = tests.map((fits) => all.filter(fits)).find(({ length }) => length > 0) ?? [];
  const entries = found.filter(({ versions }) => version === undefined || Object.hasOwn(versions, version));
  const [id, ...others] = new Set(entries.map((entry) => entry.id));
  if (id !== undefined && others.length === 0) return { entries, id, version };
  if (id !== undefined)
    throw invalid("ambiguous_plugin", `"${name}" could mean ${[id, ...others].join(" or ")}.`, "Give one of those.");
  const hint = didYouMean(
    reference,
    all.map((entry) => entry.name),
    "See what there is: knirv plugin list",
  );
  throw notFound("plugin_not_found", `This home has no plugin "${reference}".`, hint);
}

/** Deletes a plugin's packages and grants from this home, or with `@version` one package. The ledger does not change. */
export async function removePlugin(ctx: Context, reference: string): Promise<{ id: string; versions: string[] }> {
  const { entries, id, version } = await findEntries(ctx, reference);
  const goes = ([one]: [string, unknown]): boolean => version === undefined || one === version;
  const packages = entries.flatMap(({ versions }) => Object.entries(versions).filter(goes));
  const caution = packages.length > 0 ? " (on the local network, it may be the only copy)" : "";
  await requireConsent(ctx, `remove ${id}${version ? `@${version}` : " and its permissions"} from this home${caution}`);
  for (const found of entries) {
    await changeEntry(ctx, found, (entry) =>
      version === undefined
        ? undefined
        : { ...entry, versions: Object.fromEntries(Object.entries(entry.versions).filter((one) => !goes(one))) },
    );
  }
  const shared = new Set(allEntries(ctx).flatMap(({ versions }) => Object.values(versions)));
  for (const [, hash] of packages) if (!shared.has(hash)) rmSync(contentPath(ctx, hash), { force: true });
  return { id, versions: [...new Set(packages.map(([one]) => one))] };
}

/** Takes back all that a plugin was granted, so that its next run asks again. */
export async function revokePlugin(ctx: Context, reference: string): Promise<{ id: string; revoked: Permissions }> {
  const { entries, id } = await findEntries(ctx, reference);
  for (const found of entries)
    await changeEntry(ctx, found, (entry) => ({ ...entry, granted: NO_PERMISSIONS, added: NO_PERMISSIONS }));
  return { id, revoked: combine(...entries.map(({ granted }) => granted)) };
}

async function locate(ctx: Context, reference: string): Promise<[Identity, Plugin]> {
  if (existsSync(resolve(ctx.cwd, reference))) {
    const source = readSource(ctx, reference);
    return [localIdentity(source), source.plugin];
  }
  const { descriptor } = await findCapability(ctx, reference);
  const plugin = await loadRegisteredPlugin(ctx, descriptor);
  return [await identityOf(ctx, descriptor, plugin.manifest.runtime), plugin];
}

/** Grants what a plugin asks for, without running it. An MCP bundle has no way to ask, so it may be given `more`. */
export async function allowPlugin(
  ctx: Context,
  reference: string,
  more: Partial<Permissions> = {},
): Promise<PluginInfo> {
  const here = (permissions: Permissions): Permissions => resolved(permissions, accessFor(ctx, permissions));
  const added = here(
    parseShape(PermissionsSchema, more, rejectIn("The permissions", "bad_permission", "Correct that option.")),
  );
  const [identity, plugin] = await locate(ctx, reference);
  if (!plugin.bundle && describePermissions(added) !== "") {
    const message = `${identity.name} is no MCP bundle, so it gets only what its manifest asks for.`;
    throw invalid("not_a_bundle", message, 'Its author must add it under "permissions".');
  }
  const granted = combine(here(plugin.manifest.permissions), added);
  if (describePermissions(granted) !== "") {
    await requireConsent(
      ctx,
      `let ${identity.id}${identity.owner ? `, by ${identity.owner},` : ""} ${describePermissions(granted)}`,
    );
    await changeEntry(ctx, identity, (entry) => ({
      ...entry,
      granted: combine(entry.granted, granted),
      added: combine(entry.added, added),
    }));
  }
  return describe(entryOf(ctx, identity));
}
