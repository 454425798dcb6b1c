import * as v from "valibot";
import type { Context } from "../platform/context.js";
import { invalid } from "../platform/errors.js";
import { createSigner, type Signer } from "../protocol/signature.js";
import { deriveKey } from "./mnemonic.js";
import { openVault, sealVault } from "./vault.js";

const SecretSchema = v.object({ mnemonic: v.string() });

/** What a vault holds. */
export type Secret = v.InferOutput<typeof SecretSchema>;

export function signerOfSecret(secret: Secret, account: number): Signer {
  return createSigner(deriveKey(secret.mnemonic, account));
}

export function sealSecret(world: Pick<Context, "now" | "random">, secret: Secret, password: string): Promise<string> {
  const createdAt = new Date(world.now()).toISOString();
  return sealVault(JSON.stringify(secret), { password, salt: world.random(16), nonce: world.random(12), createdAt });
}

export async function openSecret(vault: string, password: string, what: string): Promise<Secret> {
  const plaintext = await openVault(vault, password, what);
  try {
    return v.parse(SecretSchema, JSON.parse(plaintext));
  } catch {
    // The cause is left out, because it would quote the plaintext.
    throw invalid("bad_vault", `The vault of ${what} opens, but holds no key.`, "Check that it is a KNIRV wallet.");
  }
}
