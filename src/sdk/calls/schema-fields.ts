import { getKey, isObject, type Json, type JsonObject } from "../../platform/json.js";

const MOST_VARIANTS = 200;

/** A schema and all that it combines or refers to inside `root`, flattened. */
export function variantsOf(root: JsonObject | undefined, schemas: readonly (Json | undefined)[]): JsonObject[] {
  const found = new Set(schemas.filter(isObject));
  for (const schema of found) {
    if (found.size > MOST_VARIANTS) break;
    const steps =
      typeof schema.$ref === "string" && schema.$ref.startsWith("#") ? schema.$ref.split("/").slice(1) : undefined;
    const next = [steps?.reduce<Json | undefined>(getKey, root), schema.allOf, schema.anyOf, schema.oneOf].flat();
    for (const variant of next) if (isObject(variant)) found.add(variant);
  }
  return [...found];
}

function typeOfValue(value: Json): string {
  return value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
}

/** The JSON types that any of the variants names. Empty when they say nothing. */
export function typesOf(variants: readonly JsonObject[]): Set<string> {
  return new Set(
    variants.flatMap(({ type, enum: choices, const: constant }) => {
      if (type !== undefined) return [type].flat().filter((name) => typeof name === "string");
      return Array.isArray(choices) ? choices.map(typeOfValue) : constant === undefined ? [] : [typeOfValue(constant)];
    }),
  );
}

/** The variants of the field `key`, or none if no variant declares it. */
export function fieldOf(root: JsonObject | undefined, variants: readonly JsonObject[], key: string): JsonObject[] {
  return variantsOf(
    root,
    variants.map((variant) => getKey(variant.properties, key)),
  );
}
