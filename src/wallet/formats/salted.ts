import { createDecipheriv, hash } from "node:crypto";
import { concat } from "../../protocol/bytes.js";
import { parsePlaintext, type Secret } from "../secret.js";
import { passwordSpellings, wrongPassword } from "../vault.js";

/** `Salted__` in base64. */
export const SALTED_PREFIX = "U2FsdGVkX1";

/** AES-256-CBC under OpenSSL's EVP_BytesToKey, with MD5 and one round. A wrong password gives noise or nothing. */
function decrypt(sealed: Uint8Array, password: Uint8Array): string {
  const next = (previous: Uint8Array): Uint8Array =>
    hash("md5", concat(previous, password, sealed.subarray(8, 16)), "buffer");
  const first = next(new Uint8Array());
  const second = next(first);
  try {
    const decipher = createDecipheriv("aes-256-cbc", concat(first, second), next(second));
    return Buffer.concat([decipher.update(sealed.subarray(16)), decipher.final()]).toString();
  } catch {
    return "";
  }
}

/** Opens the form that vaults had before version 2. It is weak, so it is read and never written. */
export function openSaltedVault(serialized: string, password: string, source: string): Secret {
  for (const spelling of passwordSpellings(password)) {
    const secret = parsePlaintext(decrypt(Buffer.from(serialized, "base64"), spelling));
    if (secret) return secret;
  }
  throw wrongPassword(source);
}
