import { createCipheriv, createHash, randomBytes } from "node:crypto";
import type { Determinism } from "../sandbox.js";

/** The system's randomness, or for a seed the AES-256-CTR stream under SHA-256 of `knirv-seed/v1:<seed>`. */
export function randomSource(deterministic: Determinism | undefined): (length: number) => Uint8Array {
  if (!deterministic) return randomBytes;
  const key = createHash("sha256").update(`knirv-seed/v1:${deterministic.seed}`).digest();
  const stream = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  return (length) => stream.update(Buffer.alloc(length));
}
