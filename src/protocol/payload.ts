import * as v from "valibot";
import { isObject, type JsonObject, nestsDeeperThan } from "../platform/json.js";
import { MAX_DEPTH } from "../platform/limits.js";
import { parseShape } from "../platform/shape.js";
import { toWireJson } from "./amount.js";
import { fromUtf8, utf8 } from "./bytes.js";
import { malformed, type Transaction } from "./transaction.js";

export function encodePayload(payload: object): Uint8Array {
  return utf8(toWireJson(payload));
}

/** JSON reads 1e999 as Infinity and writes that as null, so a stored copy would differ from the signed one. */
function keepFinite(_key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError("not finite");
  return value;
}

/** A transaction's JSON payload, checked against the schema of its type. */
export function decodePayload<Schema extends v.GenericSchema>(tx: Transaction, schema: Schema): v.InferOutput<Schema> {
  let payload: unknown;
  try {
    payload = JSON.parse(fromUtf8(tx.action.payload), keepFinite);
  } catch {
    throw malformed("its payload is not JSON");
  }
  if (nestsDeeperThan(payload, MAX_DEPTH)) throw malformed(`its payload nests more than ${MAX_DEPTH} levels deep`);
  return parseShape(schema, payload, (problem) => malformed(`in its payload, ${problem}`));
}

export const JsonObjectSchema = v.custom<JsonObject>(isObject, "must be an object");

/** Text that every database keeps unchanged: no NUL and no half of a surrogate pair. */
export function textSchema(maxLength: number): v.GenericSchema<string> {
  return v.pipe(
    v.string(),
    v.maxLength(maxLength, `must be at most ${maxLength} characters`),
    v.check((text) => text.isWellFormed() && !text.includes("\0"), "must be well-formed text"),
  );
}

/** An optional field that Go clients may also send as null or as an empty string. */
export function omittable<Schema extends v.GenericSchema>(
  schema: Schema,
): v.OptionalSchema<v.GenericSchema<unknown, v.InferOutput<Schema> | undefined>, undefined> {
  const blankAsAbsent = v.transform((value: unknown) => (value === null || value === "" ? undefined : value));
  return v.optional(
    v.pipe(v.unknown(), blankAsAbsent, v.optional(schema as v.GenericSchema<unknown, v.InferOutput<Schema>>)),
  );
}
