import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid, type KnirvError } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { parseShape } from "../../platform/shape.js";
import { closest } from "../../platform/suggest.js";
import { DescriptorSchema, GivenHashSchema, type Kind, KINDS } from "../../protocol/descriptor.js";
import { MEMORY_ACCESS } from "../../protocol/memory.js";
import { JsonObjectSchema, omittable } from "../../protocol/payload.js";
import { JsonSchemaSchema } from "../../protocol/schema-shape.js";

const text = omittable(v.string());
const anything = v.optional(v.custom<Json>(() => true));
const written = v.pipe(v.union([v.string(), v.number()]), v.transform(String));

const KindSchema = v.pipe(
  v.string(),
  v.transform((word) =>
    word
      .toUpperCase()
      .replace(/[- ]/g, "_")
      .replace(/^MEMORY(SERVICE)?$/, "MEMORY_SERVICE"),
  ),
  v.picklist(KINDS, `must be one of ${KINDS.join(", ").toLowerCase()}`),
);

const { gasFeeNRN, ...wire } = v.partial(DescriptorSchema).entries;

/** The wire's own fields, all optional, and the shorter ways to write them in a file. */
const AuthoredSchema = v.looseObject({
  ...wire,
  id: omittable(DescriptorSchema.entries.id),
  owner: text,
  version: omittable(v.pipe(written, DescriptorSchema.entries.version)),
  description: text,
  capabilityType: omittable(KindSchema),
  gasFeeNRN: omittable(gasFeeNRN.wrapped.wrapped),
  contentHash: omittable(GivenHashSchema),

  $schema: text,
  type: omittable(KindSchema),
  price: omittable(written),
  tags: omittable(v.array(v.string())),
  inputSchema: omittable(JsonSchemaSchema),
  outputSchema: omittable(JsonSchemaSchema),
  parametersSchema: omittable(JsonSchemaSchema),
  plugin: text,
  http: omittable(v.looseObject({ url: v.pipe(v.string(), v.regex(/^https?:\/\//i, "must be an http or https URL")) })),
  templateFile: text,
  file: text,
  mimeType: text,
  locationHints: omittable(v.array(v.string())),
  access: omittable(v.picklist(MEMORY_ACCESS)),
  parameters: anything,
  steps: anything,
  output: anything,

  author: text,
  license: text,
  metadata: omittable(JsonObjectSchema),
  created_at: anything,
  updated_at: anything,
});

export type Authored = v.InferOutput<typeof AuthoredSchema>;

export function badDescriptor(source: string, problem: string, hint?: string): KnirvError {
  const usual = "Correct the descriptor; docs/capabilities.md lists its fields.";
  return invalid("bad_descriptor", `${source}: ${problem}.`, hint ?? usual);
}

/** A schema may be an object or JSON text under either name. Both are checked alike, as the object. */
function withSchemasParsed(document: JsonObject, source: string): JsonObject {
  const parsed = { ...document };
  for (const key of ["inputSchema", "outputSchema", "parametersSchema"]) {
    const given = [parsed[key], parsed[`${key}JSON`]].filter(Boolean);
    if (given.length > 1) throw badDescriptor(source, `it has both ${key} and ${key}JSON`, "Keep one.");
    const [schema = null] = given;
    parsed[key] = typeof schema === "string" ? parseJson(schema, `${source}, in ${key}`) : schema;
    delete parsed[`${key}JSON`];
  }
  return parsed;
}

/** A field that we do not know is kept, as other clients expect, unless it is a slip for one that we do. */
export function parseAuthored(ctx: Context, document: Json, source: string): Authored {
  if (!isObject(document)) {
    const hint = "To publish the file itself, use: knirv mcp register --file <path>";
    throw badDescriptor(source, "it is not a descriptor, which is a JSON or YAML object", hint);
  }
  if (document.runtime !== undefined && document.main !== undefined)
    throw badDescriptor(source, "it is a plugin's manifest", "Name it knirv-plugin.json, and register its folder.");
  const known = Object.keys(AuthoredSchema.entries);
  for (const key of Object.keys(document).filter((name) => !known.includes(name))) {
    const guess = closest(key.replaceAll("_", ""), known);
    if (guess !== undefined) throw badDescriptor(source, `"${key}" is not a known field`, `Did you mean "${guess}"?`);
    if (/secret|password|token$|api.?key/i.test(key))
      throw badDescriptor(
        source,
        `"${key}" would be public on the ledger`,
        "Remove it. An HTTP tool takes {{secrets.NAME}}.",
      );
    ctx.ui.warn(`${source}: knirv does not use "${key}", and publishes it as it is.`);
  }
  return parseShape(AuthoredSchema, withSchemasParsed(document, source), (problem) => badDescriptor(source, problem));
}

/** What the fields make it, where no type is given. */
export function impliedKind(fields: Authored): Kind | undefined {
  if (fields.steps !== undefined) return "PROCEDURE";
  if (fields.http ?? fields.executionPointer) return "TOOL";
  if (fields.template ?? fields.templateFile) return "PROMPT";
  if (fields.graphSchema ?? fields.access) return "MEMORY_SERVICE";
  return fields.resourceType ?? (fields.plugin ? "PLUGIN" : (fields.file ?? fields.contentHash) ? "FILE" : undefined);
}
