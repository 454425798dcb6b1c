import { createCipheriv, createDecipheriv } from "node:crypto";
import * as v from "valibot";
import { denied, invalid, type KnirvError } from "../platform/errors.js";
import { parseShape } from "../platform/shape.js";
import { CountSchema } from "../protocol/amount.js";
import { Base64Schema, concat, fromUtf8, toBase64, utf8 } from "../protocol/bytes.js";
import { argon2id, type Argon2Cost } from "./argon2.js";

export const VAULT_PREFIX = "knirv-vault-v2.";

const ALGORITHM = "argon2id+aes-256-gcm";
const COST: Argon2Cost = { memoryKib: 65_536, passes: 3, parallelism: 1 };
const TAG_LENGTH = 16;

const VaultSchema = v.object({
  version: v.literal(2),
  algorithm: v.literal(ALGORITHM),
  kdf: v.object({
    name: v.literal("argon2id"),
    output_length: v.literal(32),
    ops_limit: CountSchema,
    mem_limit_kib: CountSchema,
  }),
  salt: Base64Schema,
  nonce: Base64Schema,
  ciphertext: Base64Schema,
});

export interface VaultSeal {
  password: string;
  /** 16 fresh random bytes. */
  salt: Uint8Array;
  /** 12 fresh random bytes. */
  nonce: Uint8Array;
  createdAt: string;
}

/** Keyboards and systems differ in whether they compose accents, and other programs seal with what was typed. */
export function passwordSpellings(password: string): Uint8Array[] {
  return [...new Set([password.normalize("NFC"), password, password.normalize("NFD"), password.normalize("NFKC")])].map(
    utf8,
  );
}

export function wrongPassword(what: string): KnirvError {
  return denied(
    "wrong_password",
    `The password does not open ${what}.`,
    "Check the password; its case and spaces count.",
  );
}

export function encryptGcm(key: Uint8Array, nonce: Uint8Array, plaintext: Uint8Array): Uint8Array {
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  return concat(cipher.update(plaintext), cipher.final(), cipher.getAuthTag());
}

/** Opens AES-256-GCM whose tag comes last. `undefined` means a wrong key or altered bytes, which look alike. */
export function decryptGcm(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  try {
    const decipher = createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_LENGTH });
    decipher.setAuthTag(sealed.subarray(-TAG_LENGTH));
    return concat(decipher.update(sealed.subarray(0, -TAG_LENGTH)), decipher.final());
  } catch {
    return undefined;
  }
}

export async function sealVault(plaintext: string, { password, salt, nonce, createdAt }: VaultSeal): Promise<string> {
  const ciphertext = encryptGcm(await argon2id(utf8(password.normalize("NFC")), salt, COST), nonce, utf8(plaintext));
  // The order of the keys is part of the format.
  const vault = {
    version: 2,
    migration_version: 1,
    algorithm: ALGORITHM,
    kdf: { name: "argon2id", output_length: 32, ops_limit: COST.passes, mem_limit_kib: COST.memoryKib },
    salt: toBase64(salt),
    nonce: toBase64(nonce),
    ciphertext: toBase64(ciphertext),
    created_at: createdAt,
  };
  return VAULT_PREFIX + toBase64(utf8(JSON.stringify(vault)));
}

export function parseVault(serialized: string, what: string): v.InferOutput<typeof VaultSchema> {
  const reject = (problem: string): KnirvError =>
    invalid(
      "bad_vault",
      `The vault of ${what} is damaged: ${problem}.`,
      "Restore it from a backup or its recovery phrase.",
    );
  let json: unknown;
  try {
    json = JSON.parse(Buffer.from(serialized.slice(VAULT_PREFIX.length), "base64").toString());
  } catch {
    throw reject("it is cut short or altered");
  }
  return parseShape(VaultSchema, json, reject);
}

/** The plaintext. `what` names the vault in errors, as in "wallet alice". */
export async function openVault(serialized: string, password: string, what: string): Promise<string> {
  const { kdf, salt, nonce, ciphertext } = parseVault(serialized, what);
  const cost = { memoryKib: kdf.mem_limit_kib, passes: kdf.ops_limit, parallelism: 1 };
  for (const spelling of passwordSpellings(password)) {
    const plaintext = decryptGcm(await argon2id(spelling, salt, cost), nonce, ciphertext);
    if (plaintext) return fromUtf8(plaintext);
  }
  throw wrongPassword(what);
}
