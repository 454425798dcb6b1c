import { getKey, isObject, type Json } from "../../platform/json.js";
import { typesOf, variantsOf } from "../../sdk/calls/schema-fields.js";

/** A JSON Schema in one line, as in `text: string, top?: integer`. */
export function describeFields(schema: Json | undefined): string | undefined {
  if (!isObject(schema)) return undefined;
  const typeOf = (part: Json): string => [...typesOf(variantsOf(schema, [part]))].join(" | ") || "any";
  const [properties, required] = [getKey(schema, "properties"), getKey(schema, "required")];
  if (!isObject(properties)) return typeOf(schema);
  const mark = (name: string): string => (Array.isArray(required) && required.includes(name) ? "" : "?");
  return Object.entries(properties)
    .map(([name, part]) => `${name}${mark(name)}: ${typeOf(part)}`)
    .join(", ");
}
