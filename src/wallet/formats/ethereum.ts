// The Web3 Secret Storage Definition, version 3.
import { pbkdf2Sync, randomUUID, scryptSync } from "node:crypto";
import { ctr } from "@noble/ciphers/aes.js";
import { scrypt } from "@noble/hashes/scrypt.js";
import { keccak_256 as keccak } from "@noble/hashes/sha3.js";
import { getPublicKey } from "@noble/secp256k1";
import * as v from "valibot";
import { invalid } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { MIB } from "../../platform/limits.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { CountSchema } from "../../protocol/amount.js";
import { concat, equalBytes, toHex, utf8 } from "../../protocol/bytes.js";
import { type Secret, secretOfKey } from "../secret.js";
import { passwordSpellings, wrongPassword } from "../vault.js";

/** A file sets its own cost. These are four times what geth's standard setting takes, or more. */
const MAX_SCRYPT_BYTES = 1024 * MIB;
const MAX_SCRYPT_WORK = 2 ** 24;
const MAX_PBKDF2_ROUNDS = 10_000_000;

/** geth's standard setting. */
const COST = { n: 2 ** 18, r: 8, p: 1 };

const HexSchema = v.pipe(
  v.string(),
  v.regex(/^(0x)?([0-9a-f]{2})+$/i, "must be hex"),
  v.transform((text): Uint8Array => Buffer.from(text.replace(/^0x/i, ""), "hex")),
);

const sealed = {
  cipher: v.literal("aes-128-ctr"),
  cipherparams: v.object({
    iv: v.pipe(
      HexSchema,
      v.check((iv) => iv.length === 16, "must be 16 bytes"),
    ),
  }),
  ciphertext: HexSchema,
  mac: HexSchema,
};
const Positive = v.pipe(CountSchema, v.minValue(1));
const derived = { salt: HexSchema, dklen: v.pipe(CountSchema, v.minValue(32)) };

const CryptoSchema = v.variant("kdf", [
  v.object({
    kdf: v.literal("scrypt"),
    kdfparams: v.object({ ...derived, n: Positive, r: Positive, p: Positive }),
    ...sealed,
  }),
  v.object({
    kdf: v.literal("pbkdf2"),
    kdfparams: v.object({ ...derived, c: Positive, prf: v.literal("hmac-sha256") }),
    ...sealed,
  }),
]);

type Sealed = v.InferOutput<typeof CryptoSchema>;
type Cost = Sealed["kdfparams"];

function checkCost(cost: Cost, source: string): void {
  const fits =
    "c" in cost
      ? cost.c <= MAX_PBKDF2_ROUNDS
      : cost.n > 1 &&
        Number.isInteger(Math.log2(cost.n)) &&
        128 * cost.r * Math.max(cost.n, 1024 * cost.p) <= MAX_SCRYPT_BYTES &&
        cost.n * cost.r * cost.p <= MAX_SCRYPT_WORK;
  if (fits) return;
  const given = "c" in cost ? `${cost.c} rounds` : `n=${cost.n}, r=${cost.r}, p=${cost.p}`;
  const hint = "Export the wallet again from the program that made it, with its usual settings.";
  throw invalid("bad_kdf", `${source}: its key derivation is out of range (${given}).`, hint);
}

/** Only the first 32 bytes are used, and they are the same whatever `dklen` is. */
function deriveKey(password: Uint8Array, cost: Cost): Uint8Array {
  if ("c" in cost) return pbkdf2Sync(password, cost.salt, cost.c, 32, "sha256");
  const { salt, n: N, r, p } = cost;
  const maxmem = 2 * MAX_SCRYPT_BYTES;
  // OpenSSL holds to RFC 7914's N < 2^(16r), which some wallets do not.
  return N < 2 ** (16 * r)
    ? scryptSync(password, salt, 32, { N, r, p, maxmem })
    : scrypt(password, salt, { N, r, p, dkLen: 32, maxmem });
}

function macOf(key: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  return keccak(concat(key.subarray(16), ciphertext));
}

/** Checks the file, and returns what opens it. ethers spells the field `Crypto`, and normalises passwords to NFKC. */
export function readEthereumKeystore(json: JsonObject, source: string): (password: string) => Secret {
  const reject = rejectIn(source, "bad_keystore", "Export it again from the program that made it.");
  const { kdfparams, cipherparams, ciphertext, mac } = parseShape(CryptoSchema, json.crypto ?? json.Crypto, reject);
  checkCost(kdfparams, source);
  return (password) => {
    for (const spelling of passwordSpellings(password)) {
      const key = deriveKey(spelling, kdfparams);
      if (!equalBytes(macOf(key, ciphertext), mac)) continue;
      const plain = ctr(key.subarray(0, 16), cipherparams.iv).decrypt(ciphertext);
      // Early geth dropped a key's leading zeros.
      return secretOfKey(concat(new Uint8Array(plain.length >= 30 ? Math.max(0, 32 - plain.length) : 0), plain));
    }
    throw wrongPassword(source);
  };
}

export function writeEthereumKeystore(
  privateKey: Uint8Array,
  password: string,
  random: (length: number) => Uint8Array,
): string {
  const [salt, iv] = [random(32), random(16)];
  const key = deriveKey(utf8(password.normalize("NFKC")), { ...COST, salt, dklen: 32 });
  const ciphertext = ctr(key.subarray(0, 16), iv).encrypt(privateKey);
  const crypto = {
    cipher: "aes-128-ctr",
    cipherparams: { iv: toHex(iv) },
    ciphertext: toHex(ciphertext),
    kdf: "scrypt",
    kdfparams: { dklen: 32, ...COST, salt: toHex(salt) },
    mac: toHex(macOf(key, ciphertext)),
  };
  const address = toHex(keccak(getPublicKey(privateKey, false).subarray(1)).subarray(-20));
  return JSON.stringify({ version: 3, id: randomUUID(), address, crypto }, null, 2);
}
