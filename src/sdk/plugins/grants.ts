import { existsSync, mkdirSync } from "node:fs";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { type Access, accessFor, isWithin } from "../../plugins/access.js";
import { pathsInSettings } from "../../plugins/bundle/plugin.js";
import type { Plugin } from "../../plugins/plugin.js";
import { describePermissions, NO_PERMISSIONS, type Permissions } from "../../protocol/manifest.js";
import { changeEntry, entryOf, type Identity } from "./shelf.js";

function eachKind(list: (kind: keyof Permissions) => string[]): Permissions {
  return { network: list("network"), read: list("read"), write: list("write"), env: list("env") };
}

export function combine(...all: Permissions[]): Permissions {
  return eachKind((kind) => [...new Set(all.flatMap((permissions) => permissions[kind]))]);
}

/** Permissions as they stand on this machine, so that `./data` in another folder is a new question. */
export function resolved(permissions: Permissions, { folders }: Access): Permissions {
  const paths = (writable: boolean): string[] =>
    folders.filter((one) => one.writable === writable).map(({ path }) => path);
  return { ...permissions, read: paths(false), write: paths(true) };
}

function beyond(asked: Permissions, granted: Permissions): Permissions {
  const under = (folders: string[]) => (path: string) => folders.some((folder) => isWithin(folder, path));
  const covers = {
    network: (host: string) => granted.network.includes(host),
    read: under([...granted.read, ...granted.write]),
    write: under(granted.write),
    env: (name: string) => granted.env.includes(name),
  };
  return eachKind((kind) => asked[kind].filter((one) => !covers[kind](one)));
}

/** What a call may reach: all that this version asks for, once the user has agreed to the part that is new. */
export async function grantAccess(ctx: Context, identity: Identity, { manifest, bundle }: Plugin): Promise<Access> {
  if (!bundle && describePermissions(manifest.permissions) === "") return accessFor(ctx, NO_PERMISSIONS);
  const { granted, added } = entryOf(ctx, identity);
  const settings = { ...NO_PERMISSIONS, read: bundle ? pathsInSettings(ctx, bundle) : [] };
  const asked = combine(manifest.permissions, settings, bundle ? added : NO_PERMISSIONS);
  const access = accessFor(ctx, asked);
  const more = beyond(resolved(asked, access), granted);
  if (describePermissions(more) !== "") {
    const who = identity.owner
      ? `${identity.id}@${manifest.version}, by ${identity.owner},`
      : `the plugin at ${identity.id}`;
    await requireConsent(
      ctx,
      `let ${who} ${describePermissions(granted) === "" ? "" : "also "}${describePermissions(more)}`,
    );
    await changeEntry(ctx, identity, (entry) => ({ ...entry, granted: combine(entry.granted, more) }));
    if (ctx.choices.yes) ctx.ui.notice(`${identity.name} may now ${describePermissions(more)}.`);
  }
  // Only the js runtime can make a granted folder for itself.
  for (const { path, writable } of manifest.runtime === "js" ? [] : access.folders)
    if (writable && !existsSync(path)) mkdirSync(path, { recursive: true });
  return access;
}
