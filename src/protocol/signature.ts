import { createHmac } from "node:crypto";
import { createRequire } from "node:module";
import * as noble from "@noble/secp256k1";
import { type Address, addressOf } from "./address.js";
import { sha256 } from "./hash.js";
import { rememberByKey } from "./remember.js";

/** ECDSA over secp256k1 on a 32-byte digest: RFC 6979 nonces, 64-byte r‖s, low S only. */
export interface Curve {
  publicKeyCreate(privateKey: Uint8Array): Uint8Array;
  publicKeyConvert(publicKey: Uint8Array, compressed: boolean): Uint8Array;
  ecdsaSign(digest: Uint8Array, privateKey: Uint8Array): { signature: Uint8Array };
  ecdsaVerify(signature: Uint8Array, digest: Uint8Array, publicKey: Uint8Array): boolean;
}

noble.hashes.sha256 = (message) => new Uint8Array(sha256(message));
noble.hashes.hmacSha256 = (key, message) => new Uint8Array(createHmac("sha256", key).update(message).digest());

export const portableCurve: Curve = {
  publicKeyCreate: (privateKey) => noble.getPublicKey(privateKey),
  publicKeyConvert: (publicKey, compressed) => noble.Point.fromBytes(publicKey).toBytes(compressed),
  ecdsaSign: (digest, privateKey) => ({ signature: noble.sign(digest, privateKey, { prehash: false }) }),
  ecdsaVerify: (signature, digest, publicKey) => noble.verify(signature, digest, publicKey, { prehash: false }),
};

/** libsecp256k1 is some forty times faster, but is not prebuilt for every platform. */
export function nativeCurve(): Curve | undefined {
  try {
    return createRequire(import.meta.url)("secp256k1/bindings") as Curve;
  } catch {
    return undefined;
  }
}

let chosen: Curve | undefined;

function curve(): Curve {
  return (chosen ??= nativeCurve() ?? portableCurve);
}

/** Signs without exposing its key: the key is in no field that could be logged or serialised. */
export interface Signer {
  address: Address;
  /** Compressed, 33 bytes. */
  publicKey: Uint8Array;
  /** Signs the SHA-256 of `message`. */
  sign(message: Uint8Array): Uint8Array;
}

export function isPrivateKey(bytes: Uint8Array): boolean {
  return noble.utils.isValidSecretKey(bytes);
}

export function createSigner(privateKey: Uint8Array): Signer {
  const publicKey = curve().publicKeyCreate(privateKey);
  return {
    address: addressOf(publicKey),
    publicKey,
    sign: (message) => curve().ecdsaSign(sha256(message), privateKey).signature,
  };
}

export interface Signed {
  message: Uint8Array;
  signature: Uint8Array;
  publicKey: Uint8Array;
}

/** Finding the point of a compressed key is a tenth of a check. */
const pointOf = rememberByKey((publicKey) => curve().publicKeyConvert(publicKey, false));

export function verifySignature({ message, signature, publicKey }: Signed): boolean {
  if (signature.length !== 64 || publicKey.length !== 33) return false;
  try {
    return curve().ecdsaVerify(signature, sha256(message), pointOf(publicKey));
  } catch {
    return false;
  }
}
