import * as v from "valibot";
import { CountSchema } from "./amount.js";
import { Base64Schema } from "./bytes.js";
import { hashLeaf } from "./merkle.js";

/** One leaf of the log: a raw transaction, or at index 0 the genesis document. */
export interface Entry {
  index: number;
  /** Its block's time, in Unix milliseconds. */
  time: number;
  raw: Uint8Array;
}

/** A leaf is the block time as 8 big-endian bytes, then the raw bytes. */
export function hashEntry({ time, raw }: Pick<Entry, "time" | "raw">): Uint8Array {
  const stamp = Buffer.allocUnsafe(8);
  stamp.writeBigUInt64BE(BigInt(time));
  return hashLeaf(stamp, raw);
}

/** Unix milliseconds that a `Date` can hold. */
export const TimeSchema = v.pipe(CountSchema, v.maxValue(8.64e15));

/** An entry with its inclusion proof, as JSON. */
export const ProvenEntrySchema = v.strictObject({
  index: CountSchema,
  time: TimeSchema,
  raw: Base64Schema,
  proof: v.array(Base64Schema),
});

export type ProvenEntryJson = v.InferInput<typeof ProvenEntrySchema>;
