import * as v from "valibot";
import type { JsonObject } from "../platform/json.js";

const TYPES = ["object", "array", "string", "number", "integer", "boolean", "null"] as const;
const TYPE_MESSAGE = `must be one of ${TYPES.join(", ")}`;

function isPattern(text: string): boolean {
  try {
    return new RegExp(text, "u") instanceof RegExp;
  } catch {
    return false;
  }
}

const subschema: v.GenericSchema = v.lazy((input) => (typeof input === "boolean" ? v.boolean() : keywords));
const list = v.optional(v.array(subschema));
const map = v.optional(v.record(v.string(), subschema));
const bound = v.optional(v.number());

const keywords = v.looseObject({
  type: v.optional(v.union([v.picklist(TYPES, TYPE_MESSAGE), v.array(v.picklist(TYPES))], TYPE_MESSAGE)),
  properties: map,
  $defs: map,
  definitions: map,
  required: v.optional(v.array(v.string(), "must be a list of field names")),
  additionalProperties: v.optional(subschema),
  items: v.optional(v.lazy((input) => (Array.isArray(input) ? v.array(subschema) : subschema))),
  anyOf: list,
  oneOf: list,
  allOf: list,
  enum: v.optional(v.array(v.unknown())),
  pattern: v.optional(v.pipe(v.string(), v.check(isPattern, "must be a regular expression"))),
  $ref: v.optional(v.pipe(v.string(), v.regex(/^(?!https?:|file:)/, "must point inside the schema"))),
  minimum: bound,
  maximum: bound,
  minLength: bound,
  maxLength: bound,
  minItems: bound,
  maxItems: bound,
});

/**
 * A JSON Schema that an author wrote, unchanged. The common keywords are checked, because a version cannot be
 * corrected once it is published and a misspelt type would refuse every input.
 */
export const JsonSchemaSchema = v.lazy((input) =>
  v.pipe(
    keywords,
    v.transform(() => input as JsonObject),
  ),
);
