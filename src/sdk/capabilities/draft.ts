import { basename } from "node:path";
import type { Context } from "../../platform/context.js";
import { isObject, type JsonObject } from "../../platform/json.js";
import { readText } from "../../platform/read-file.js";
import { parseShape } from "../../platform/shape.js";
import { parseAmount } from "../../protocol/amount.js";
import {
  CAPABILITY_TYPES,
  capabilityIdOf,
  type CapabilityType,
  type Kind,
  PROCEDURE_FORMAT,
  RESOURCE_TYPES,
} from "../../protocol/descriptor.js";
import { HTTP_FORMAT, httpToolOf, refuseCredentials } from "../../protocol/http-tool.js";
import { JsonSchemaSchema } from "../../protocol/schema-shape.js";
import { impliedSchema, parseTemplate } from "../../protocol/template.js";
import { resolveAddress } from "../wallet/choose.js";
import { type Authored, badDescriptor, impliedKind } from "./authored.js";
import { withContent } from "./content.js";
import type { Draft } from "./publish.js";

const FIRST_VERSION = "1.0.0";

/** The fields that belong to some types only. On another type, one would be published and do nothing. */
const TYPES_OF_FIELD: Partial<Record<keyof Authored & string, CapabilityType[]>> = {
  http: ["TOOL"],
  steps: ["TOOL"],
  output: ["TOOL"],
  plugin: ["TOOL", "RESOURCE"],
  file: ["RESOURCE"],
  template: ["PROMPT"],
  templateFile: ["PROMPT"],
  access: ["MEMORY_SERVICE"],
  parameters: ["TOOL", "PROMPT"],
};

function typeOf(kind: Kind): CapabilityType {
  return CAPABILITY_TYPES.find((type) => type === kind) ?? (kind === "PROCEDURE" ? "TOOL" : "RESOURCE");
}

function kindIn(fields: Authored, source: string): Kind {
  const [named, implied] = [fields.type ?? fields.capabilityType, impliedKind(fields)];
  const kind = named === undefined || (implied && typeOf(implied) === named) ? implied : named;
  if (kind === undefined)
    throw badDescriptor(
      source,
      "it does not say what it is",
      "Give it a type: tool, prompt, resource, memory or procedure.",
    );
  if (fields.capabilityType && typeOf(fields.capabilityType) !== typeOf(kind))
    throw badDescriptor(source, `it is a ${fields.capabilityType}, not a ${kind}`, "Give one type.");
  const stray = Object.entries(TYPES_OF_FIELD).find(
    ([key, types]) => fields[key] !== undefined && !types?.includes(typeOf(kind)),
  );
  if (stray) throw badDescriptor(source, `a ${kind} has no "${stray[0]}"`);
  const backings = ["steps", "http", "plugin", "file"].filter((key) => fields[key] !== undefined);
  if (backings.length > 1)
    throw badDescriptor(source, `it has both "${backings[0]}" and "${backings[1]}"`, "Keep one.");
  return kind;
}

function promptFields(
  { template, templateFile, parametersSchema, inputSchema, parameters }: Authored,
  source: string,
): Partial<Draft> {
  const text = templateFile === undefined ? template : readText(templateFile);
  if (!text) throw badDescriptor(source, "a prompt needs a template");
  const implied = impliedSchema(parseTemplate(text));
  const given = parametersSchema ?? inputSchema ?? parameters;
  if (Array.isArray(given) || (given === parameters && isObject(given) && !given.properties))
    throw badDescriptor(source, 'a prompt\'s parameters are a JSON Schema, with its fields under "properties"');
  const schema = parseShape(JsonSchemaSchema, given ?? implied, (problem) =>
    badDescriptor(source, `in its parameters, ${problem}`),
  );
  const { properties } = schema;
  const unknown = isObject(properties)
    ? Object.keys(implied.properties).find((name) => !Object.hasOwn(properties, name))
    : undefined;
  if (unknown !== undefined)
    throw badDescriptor(source, `its template uses "${unknown}", which is not one of its parameters`);
  return { template: text, parametersSchemaJSON: JSON.stringify(schema), inputSchemaJSON: undefined };
}

function withoutBlanks<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** The descriptor that an author's fields stand for. Paths in them are absolute, and their content gets stored. */
export async function draftOf(ctx: Context, fields: Authored, source: string): Promise<Draft> {
  const kind = kindIn(fields, source);
  const capabilityType = typeOf(kind);
  const {
    price,
    owner,
    inputSchema,
    outputSchema,
    plugin,
    http,
    file,
    locationHints,
    parameters,
    steps,
    output,
    ...more
  } = fields;
  const { tags, mimeType, access, author, license, metadata, ...rest } = more;
  const { $schema: _schema, type: _type, parametersSchema: _parameters, templateFile: _file, ...timed } = rest;
  const { created_at: _created, updated_at: _updated, ...wire } = timed;
  if (kind === "TOOL" && parameters !== undefined)
    throw badDescriptor(source, 'a tool has "inputSchema", not "parameters"');

  const { url, ...request } = http ?? {};
  const notes = { tags, mimeType, author, license, metadata, memory: access && { access } };
  const own = withoutBlanks({ ...notes, http: http && { format: HTTP_FORMAT, ...request } }) as JsonObject;
  const hints = [...new Set([...(wire.schema?.locationHints ?? []), ...(locationHints ?? [])])];
  const given: Partial<Draft> = withoutBlanks({
    ...wire,
    capabilityType,
    resourceType: RESOURCE_TYPES.find((type) => type === kind) ?? (capabilityType === "RESOURCE" ? "FILE" : undefined),
    owner: owner === undefined ? undefined : resolveAddress(ctx, owner),
    gasFeeNRN: price === undefined ? wire.gasFeeNRN : parseAmount(price),
    inputSchemaJSON: inputSchema ? JSON.stringify(inputSchema) : wire.inputSchemaJSON,
    outputSchemaJSON: outputSchema ? JSON.stringify(outputSchema) : wire.outputSchemaJSON,
    executionPointer: url ?? wire.executionPointer,
    schema: hints.length > 0 ? { ...wire.schema, locationHints: hints } : wire.schema,
    customMetadata: Object.keys(own).length > 0 ? { ...wire.customMetadata, ...own } : wire.customMetadata,
    ...(capabilityType === "PROMPT" && promptFields(fields, source)),
  });

  const whole = await withContent(ctx, given, { plugin, file }, source);
  const name = whole.name ?? (file && basename(file).replace(/(?<=.)\.[^.]*$/, ""));
  if (!name) throw badDescriptor(source, '"name" is missing');
  const draft = { version: FIRST_VERSION, id: capabilityIdOf(name, capabilityType), ...whole, name, capabilityType };
  const tool = capabilityType === "TOOL" ? httpToolOf(draft, source) : undefined;
  if (tool) refuseCredentials(tool, source);
  if (kind !== "PROCEDURE" && draft.executionPointer !== PROCEDURE_FORMAT) return draft;
  const definition =
    (steps === undefined && draft.customMetadata?.procedure) || withoutBlanks({ parameters, steps, output });
  return (await import("../procedures/draft.js")).draftProcedure(ctx, draft, definition, source);
}
