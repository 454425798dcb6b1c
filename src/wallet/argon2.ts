import { createRequire } from "node:module";
import type * as Native from "@node-rs/argon2";
import { invalid } from "../platform/errors.js";

export interface Argon2Cost {
  memoryKib: number;
  passes: number;
  parallelism: number;
}

/** A file sets its own cost, so a hostile one could otherwise take all memory or run for hours. */
const MOST: Argon2Cost = { memoryKib: 1024 * 1024, passes: 16, parallelism: 16 };

const KEY_LENGTH = 32;

export async function portableArgon2id(password: Uint8Array, salt: Uint8Array, cost: Argon2Cost): Promise<Uint8Array> {
  const { argon2id } = await import("@noble/hashes/argon2.js");
  return argon2id(password, salt, { m: cost.memoryKib, t: cost.passes, p: cost.parallelism, dkLen: KEY_LENGTH });
}

function loadNative(): typeof Native | undefined {
  try {
    return createRequire(import.meta.url)("@node-rs/argon2") as typeof Native;
  } catch {
    return undefined;
  }
}

/** A 32-byte Argon2id key, by the native module where it is prebuilt. */
export async function argon2id(password: Uint8Array, salt: Uint8Array, cost: Argon2Cost): Promise<Uint8Array> {
  const { memoryKib, passes, parallelism } = cost;
  const tooCostly = memoryKib > MOST.memoryKib || passes > MOST.passes || parallelism > MOST.parallelism;
  if (tooCostly || passes < 1 || parallelism < 1 || memoryKib < 8 * parallelism || salt.length < 8) {
    const message = `The key derivation is out of range: ${memoryKib} KiB, ${passes} passes, ${parallelism} lanes, ${salt.length} bytes of salt.`;
    throw invalid(
      "bad_kdf",
      message,
      "Export the wallet again from the program that made it, with its usual settings.",
    );
  }
  const options = { salt, memoryCost: memoryKib, timeCost: passes, parallelism, outputLen: KEY_LENGTH };
  return loadNative()?.hashRaw(password, options) ?? portableArgon2id(password, salt, cost);
}
