export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Assignment would treat the key `__proto__` as an instruction; this keeps it as data. */
export function setKey(object: JsonObject, key: string, value: Json): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A key's own value, never one inherited from `Object.prototype`. */
export function getKey(value: Json | undefined, key: string): Json | undefined {
  return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/** The text under `key`, if that is what is there. */
export function textOf(value: Json | undefined, key: string): string | undefined {
  const found = getKey(value, key);
  return typeof found === "string" ? found : undefined;
}

/** The objects in the list under `key`. */
export function objectsOf(value: Json | undefined, key: string): JsonObject[] {
  return [getKey(value, key)].flat().filter(isObject);
}

/** Whether `value` nests more than `limit` levels deep. It looks no deeper than that. */
export function nestsDeeperThan(value: unknown, limit: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return limit === 0 || Object.values(value).some((child) => nestsDeeperThan(child, limit - 1));
}

function significantDigits(literal: string): string {
  return literal
    .replace(/e.*$/i, "")
    .replace(/\D/g, "")
    .replace(/^0+/, "")
    .replace(/(?<=[1-9])0+$/, "");
}

/**
 * Whether a double keeps the number that `literal` spells. A fraction of up to 17 digits is kept by convention,
 * since that is how other programs print a double.
 */
export function isExactNumber(literal: string): boolean {
  const value = Number(literal);
  if (!Number.isFinite(value)) return false;
  const digits = significantDigits(literal);
  if (digits === significantDigits(String(value))) return true;
  return value !== 0 && Math.abs(value) < Number.MAX_SAFE_INTEGER && digits.length <= 17;
}
