// Every command loads this file, so it imports nothing of the network code.
import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { readJsonObject } from "../../platform/edit-json.js";
import { isObject } from "../../platform/json.js";
import { getSetting } from "../../platform/settings.js";

export const LOCAL = "local";

export function profilesPath(ctx: Context): string {
  return join(ctx.paths.config, "networks.json");
}

/** The chosen network: a node's URL, a profile's name or `local`. */
export function networkName(ctx: Context): string {
  return ctx.choices.node ?? ctx.choices.profile ?? getSetting(ctx, "network.profile");
}

export function profileNames(ctx: Context): string[] {
  const { networks } = readJsonObject(profilesPath(ctx));
  return [LOCAL, ...Object.keys(isObject(networks) ? networks : {}).toSorted()];
}
