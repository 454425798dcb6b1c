import * as v from "valibot";
import type { JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { CountSchema } from "../../protocol/amount.js";
import { Base64Schema, concat, toHex } from "../../protocol/bytes.js";
import { sha256 } from "../../protocol/hash.js";
import { argon2id } from "../argon2.js";
import { type Secret, secretOfKey } from "../secret.js";
import { decryptGcm, passwordSpellings, wrongPassword } from "../vault.js";

const KeystoreSchema = v.object({
  crypto: v.object({
    cipher: v.literal("aes-256-gcm"),
    kdf: v.literal("argon2id"),
    kdfparams: v.object({ salt: Base64Schema, memory: CountSchema, iterations: CountSchema, parallelism: CountSchema }),
    cipherparams: v.object({ nonce: Base64Schema }),
    ciphertext: Base64Schema,
    mac: v.string(),
  }),
});

/** Checks a version 1 keystore of the Go CLI, and returns what opens it. */
export function readGoKeystore(json: JsonObject, source: string): (password: string) => Promise<Secret> {
  const reject = rejectIn(source, "bad_keystore", "Restore it from a backup.");
  const { kdfparams, cipherparams, ciphertext, mac } = parseShape(KeystoreSchema, json, reject).crypto;
  const cost = { memoryKib: kdfparams.memory, passes: kdfparams.iterations, parallelism: kdfparams.parallelism };
  return async (password) => {
    for (const spelling of passwordSpellings(password)) {
      const key = await argon2id(spelling, kdfparams.salt, cost);
      if (toHex(sha256(concat(key.subarray(16), ciphertext))) !== mac.toLowerCase()) continue;
      const privateKey = decryptGcm(key, cipherparams.nonce, ciphertext);
      if (!privateKey) throw reject("the password is right, but its nonce is damaged");
      return secretOfKey(privateKey);
    }
    throw wrongPassword(source);
  };
}
