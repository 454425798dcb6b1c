import type { Context } from "../../platform/context.js";
import { denied, invalid, notFound } from "../../platform/errors.js";
import { didYouMean } from "../../platform/suggest.js";
import { loadToken, removeToken, saveToken } from "../../platform/tokens.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { type HttpTool, httpToolOf, secretsOf } from "../../protocol/http-tool.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";

const MAX_SECRET_LENGTH = 8192;

export interface SecretInfo {
  capability: string;
  name: string;
  /** The only place that it is sent to. */
  origin: string;
  set: boolean;
}

/** A secret is given to one capability for one origin. No other, and no version that moves elsewhere, can read it. */
async function keyOf(ctx: Context, { id, owner }: Descriptor, { origin }: HttpTool, name: string): Promise<string> {
  return JSON.stringify(["tool", (await ledgerOf(ctx)).genesis.chainId, id, owner, origin, name]);
}

export async function loadSecrets(ctx: Context, descriptor: Descriptor, tool: HttpTool): Promise<Map<string, string>> {
  const secrets = new Map<string, string>();
  for (const name of secretsOf(tool)) {
    const value = await loadToken(ctx, await keyOf(ctx, descriptor, tool, name));
    if (value === undefined) {
      const message = `${descriptor.id} sends the secret ${name} to ${tool.origin}, and you have not given it one.`;
      throw denied("secret_missing", message, `If you trust it, run: knirv mcp secret set ${descriptor.id} ${name}`);
    }
    secrets.set(name, value);
  }
  return secrets;
}

async function slotsOf(ctx: Context, reference: string): Promise<(Omit<SecretInfo, "set"> & { key: string })[]> {
  const { descriptor } = await findCapability(ctx, reference);
  const tool = httpToolOf(descriptor);
  if (!tool) return [];
  const place = { capability: descriptor.id, origin: tool.origin };
  return Promise.all(
    secretsOf(tool).map(async (name) => ({ ...place, name, key: await keyOf(ctx, descriptor, tool, name) })),
  );
}

async function findSlot(
  ctx: Context,
  reference: string,
  name: string,
): Promise<Omit<SecretInfo, "set"> & { key: string }> {
  const slots = await slotsOf(ctx, reference);
  const slot = slots.find((one) => one.name === name);
  if (slot) return slot;
  // The name is left out, because people type the secret itself there by mistake.
  const hint = didYouMean(
    name,
    slots.map((one) => one.name),
    `See its secrets: knirv mcp secret list ${reference}`,
  );
  throw notFound("secret_not_found", `${reference} uses no secret of that name.`, hint);
}

export async function listSecrets(ctx: Context, reference: string): Promise<SecretInfo[]> {
  const slots = await slotsOf(ctx, reference);
  return Promise.all(
    slots.map(async ({ key, ...slot }) => ({ ...slot, set: (await loadToken(ctx, key)) !== undefined })),
  );
}

/** `ask` gives the value, once it is known where that will be sent. */
export async function setSecret(
  ctx: Context,
  request: { capability: string; name: string; ask(origin: string): Promise<string> },
): Promise<SecretInfo & { storedIn: "keychain" | "file" }> {
  const { key, ...slot } = await findSlot(ctx, request.capability, request.name);
  const value = (await request.ask(slot.origin)).trim();
  if (!/^[\x20-\x7E]+$/.test(value) || value.length > MAX_SECRET_LENGTH)
    throw invalid(
      "bad_secret",
      `A secret is one line of 1 to ${MAX_SECRET_LENGTH} ASCII characters.`,
      "Check what you gave.",
    );
  return { ...slot, set: true, storedIn: await saveToken(ctx, key, value) };
}

export async function removeSecret(ctx: Context, reference: string, name: string): Promise<SecretInfo> {
  const { key, ...slot } = await findSlot(ctx, reference, name);
  if (await removeToken(ctx, key)) return { ...slot, set: false };
  throw notFound("secret_not_found", `${name} is not set for ${slot.capability}.`, "There is nothing to remove.");
}
