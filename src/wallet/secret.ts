import * as v from "valibot";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";
import { toHex } from "../protocol/bytes.js";
import { createSigner, isPrivateKey, type Signer } from "../protocol/signature.js";
import { deriveKey, parseMnemonic } from "./mnemonic.js";
import { openVault, sealVault } from "./vault.js";

/** What a vault holds: a recovery phrase, or one key in hex. */
export type Secret = { mnemonic: string } | { privateKey: string };

const PhraseSchema = v.object({ mnemonic: v.string() });
const PlaintextSchema = v.union([
  PhraseSchema,
  v.object({ privateKey: v.string() }),
  v.pipe(
    v.object({ wallet: PhraseSchema }),
    v.transform(({ wallet }) => wallet),
  ),
]);

export function secretOfKey(key: Uint8Array): Secret {
  if (key.length === 32 && isPrivateKey(key)) return { privateKey: toHex(key) };
  throw invalid("bad_private_key", "This is not a secp256k1 private key.", "Check that it is the right key.");
}

/** Errors never quote the text, which is secret. */
export function parseHexKey(text: string): Secret {
  const hex = text.replace(/\s/g, "").replace(/^0x/i, "");
  if (/^[0-9a-f]{64}$/i.test(hex)) return secretOfKey(Buffer.from(hex, "hex"));
  const problem = /[^0-9a-f]/i.test(hex) ? "has a character that is not one" : `has ${hex.length}`;
  throw invalid("bad_private_key", `A private key is 64 hex digits, and this ${problem}.`, "Copy the whole key again.");
}

export function keyOfSecret(secret: Secret, account: number): Uint8Array {
  return "mnemonic" in secret ? deriveKey(secret.mnemonic, account) : Buffer.from(secret.privateKey, "hex");
}

export function signerOfSecret(secret: Secret, account: number): Signer {
  return createSigner(keyOfSecret(secret, account));
}

/** The secret in a vault's plaintext, or `undefined` if that is not JSON that holds one. */
export function parsePlaintext(plaintext: string): Secret | undefined {
  let secret: Secret;
  try {
    secret = v.parse(PlaintextSchema, JSON.parse(plaintext));
  } catch {
    return undefined;
  }
  return "mnemonic" in secret ? { mnemonic: parseMnemonic(secret.mnemonic) } : parseHexKey(secret.privateKey);
}

export function sealSecret(world: Pick<Context, "now" | "random">, secret: Secret, password: string): Promise<string> {
  const createdAt = new Date(world.now()).toISOString();
  return sealVault(JSON.stringify(secret), { password, salt: world.random(16), nonce: world.random(12), createdAt });
}

export async function openSecret(vault: string, password: string, what: string): Promise<Secret> {
  const secret = parsePlaintext(await openVault(vault, password, what));
  if (secret) return secret;
  throw invalid("bad_vault", `The vault of ${what} opens, but holds no key.`, "Check that it is a KNIRV wallet.");
}
