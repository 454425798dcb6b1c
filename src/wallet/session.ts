// An unlocked wallet is its key, sealed in a file, and the seal's key, in the keychain. Neither is of use alone, so
// deleting either locks the wallet, and the password and the recovery phrase are in neither.
import { rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../platform/context.js";
import { codeOf, messageOf } from "../platform/errors.js";
import { type Keychain, keychainOf } from "../platform/keychain.js";
import { readJson } from "../platform/read-document.js";
import { writeAtomically } from "../platform/write-file.js";
import { Base64Schema, toBase64 } from "../protocol/bytes.js";
import { sha256 } from "../protocol/hash.js";
import { namesIn } from "./names.js";
import { decryptGcm, encryptGcm } from "./vault.js";

const FORMAT = "knirv.session.v1";

const SessionSchema = v.object({
  format: v.literal(FORMAT),
  from: v.number(),
  until: v.number(),
  nonce: Base64Schema,
  key: Base64Schema,
});

type Session = v.InferOutput<typeof SessionSchema>;

function folderOf(ctx: Context): string {
  return join(ctx.paths.data, "unlocked");
}

function pathOf(ctx: Context, address: string): string {
  return join(folderOf(ctx), `${address}.json`);
}

/** The times are part of the key, so editing them spoils the file. */
function sealingKey(secret: string, { from, until }: Pick<Session, "from" | "until">): Uint8Array {
  return sha256(`${secret} ${from} ${until}`);
}

/** A clock that has stepped back could stretch the time, so that ends it too. */
function readSession(ctx: Context, address: string): Session | undefined {
  try {
    const session = v.parse(SessionSchema, readJson(pathOf(ctx, address)));
    return session.from - 60_000 <= ctx.now() && ctx.now() < session.until ? session : undefined;
  } catch (error) {
    if (codeOf(error) !== "file_not_found") ctx.ui.debug(`The session of ${address} cannot be read.`);
    return undefined;
  }
}

/** Unix milliseconds, if the wallet is unlocked. */
export function unlockedUntil(ctx: Context, address: string): number | undefined {
  return readSession(ctx, address)?.until;
}

export function sessionAddresses(ctx: Context): string[] {
  return namesIn(folderOf(ctx));
}

export async function startSession(
  ctx: Context,
  keychain: Keychain,
  wallet: { address: string; key: Uint8Array; until: number },
): Promise<void> {
  const [secret, nonce] = [toBase64(ctx.random(32)), ctx.random(12)];
  const times = { from: ctx.now(), until: wallet.until };
  await keychain.set(`wallet:${wallet.address}`, secret);
  const key = toBase64(encryptGcm(sealingKey(secret, times), nonce, wallet.key));
  const session = { format: FORMAT, ...times, nonce: toBase64(nonce), key };
  writeAtomically(pathOf(ctx, wallet.address), JSON.stringify(session), { replace: true });
}

export async function endSession(ctx: Context, address: string): Promise<void> {
  if (!sessionAddresses(ctx).includes(address)) return;
  rmSync(pathOf(ctx, address), { force: true });
  await (await keychainOf(ctx))?.remove(`wallet:${address}`).catch((error: unknown) => ctx.ui.debug(messageOf(error)));
}

/** Deletes what is left of every session that is over. */
export async function sweepSessions(ctx: Context): Promise<void> {
  for (const address of sessionAddresses(ctx)) if (!readSession(ctx, address)) await endSession(ctx, address);
}

/** The private key of a wallet that is unlocked. The keychain is not touched for one that is not. */
export async function sessionKey(ctx: Context, address: string): Promise<Uint8Array | undefined> {
  const session = readSession(ctx, address);
  const secret = session && (await (await keychainOf(ctx))?.get(`wallet:${address}`));
  return session && secret ? decryptGcm(sealingKey(secret, session), session.nonce, session.key) : undefined;
}
