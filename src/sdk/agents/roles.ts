import { join } from "node:path";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { editJsonFile, readJsonObject } from "../../platform/edit-json.js";
import { notFound } from "../../platform/errors.js";
import { getKey, type Json } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { didYouMean } from "../../platform/suggest.js";
import { checkName } from "../../wallet/names.js";
import { type Grant, GrantSchema, parseGrant } from "./grant.js";

export interface Role extends Grant {
  name: string;
}

function rolesPath(ctx: Context): string {
  return join(ctx.paths.config, "roles.json");
}

export function getRole(ctx: Context, name: string): Role {
  const roles = readJsonObject(rolesPath(ctx));
  const stored = getKey(roles, name);
  if (stored === undefined) {
    const hint = didYouMean(name, Object.keys(roles), `Define it with: knirv udc role set ${name} --allow <glob>`);
    throw notFound("role_not_found", `There is no role called "${name}".`, hint);
  }
  const reject = rejectIn(`${rolesPath(ctx)}, "${name}"`, "bad_role", `Define it again: knirv udc role set ${name}`);
  return { name, ...parseShape(GrantSchema, stored, reject) };
}

export function listRoles(ctx: Context): Role[] {
  return Object.keys(readJsonObject(rolesPath(ctx))).map((name) => getRole(ctx, name));
}

/** A certificate copies its roles when it is issued, so this changes none that exists. */
export async function setRole(ctx: Context, { name, ...grant }: Role): Promise<Role> {
  checkName("role", name);
  parseGrant(grant);
  await editJsonFile(ctx, rolesPath(ctx), () => [[[name], JSON.parse(JSON.stringify(grant)) as Json]]);
  return getRole(ctx, name);
}

export async function removeRole(ctx: Context, name: string): Promise<Role> {
  const role = getRole(ctx, name);
  await requireConsent(ctx, `delete the role ${name}`);
  await editJsonFile(ctx, rolesPath(ctx), () => [[[name], undefined]]);
  return role;
}
