import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { editJsonFile, readJsonObject } from "../../platform/edit-json.js";
import { codeOf, denied } from "../../platform/errors.js";
import { getKey, type Json } from "../../platform/json.js";
import { hashJson } from "../../protocol/hash.js";
import { type Entry, ownFile } from "./scopes.js";

function keysOf({ folder = "", name }: Entry): string[] {
  return ["projects", folder, "approved", name];
}

function approvedHash(ctx: Context, entry: Entry): Json | undefined {
  return keysOf(entry).reduce<Json | undefined>(getKey, readJsonObject(ownFile(ctx)));
}

/** A project's file comes with its code, from anyone. The other scopes are the user's own. */
export function isApproved(ctx: Context, entry: Entry): boolean {
  return entry.scope !== "project" || approvedHash(ctx, entry) === hashJson(entry.written);
}

export async function setApproval(ctx: Context, entry: Entry, approved: boolean): Promise<void> {
  if (entry.scope !== "project") return;
  await editJsonFile(ctx, ownFile(ctx), () => [[keysOf(entry), approved ? hashJson(entry.written) : undefined]]);
}

/** The definition is shown whole, since a variable such as NODE_OPTIONS can run code as well as a command can. */
export async function requireApproval(ctx: Context, entry: Entry): Promise<void> {
  if (isApproved(ctx, entry)) return;
  const { name, file, written } = entry;
  const state = approvedHash(ctx, entry) === undefined ? "is not approved yet" : "has changed since you approved it";
  ctx.ui.notice(`The server ${name} in ${file} ${state}:\n${JSON.stringify(written, undefined, 2)}`);
  await requireConsent(ctx, `trust this project's server ${name}`).catch((error: unknown) => {
    if (codeOf(error) !== "consent_required") throw error;
    const hint = `Read it, then add --yes, or run: knirv mcp approve ${name}`;
    throw denied("consent_required", `The project's server ${name} ${state}.`, hint);
  });
  await setApproval(ctx, entry, true);
}
