import { invalid, type KnirvError } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { type Descriptor, kindOf, SERVER_FORMAT } from "../../protocol/descriptor.js";
import { parseSchemaText } from "../../protocol/json-schema.js";
import { MEMORY_INPUT_SCHEMA } from "../../protocol/memory.js";
import { impliedSchema, parseTemplate } from "../../protocol/template.js";

export interface Schemas {
  inputSchema: JsonObject | undefined;
  outputSchema: JsonObject | undefined;
}

const NO_INPUT: JsonObject = { type: "object", properties: {}, additionalProperties: false };

function inputSchemaOf(descriptor: Descriptor): JsonObject | undefined {
  const { capabilityType, inputSchemaJSON, parametersSchemaJSON, template } = descriptor;
  if (capabilityType === "MEMORY_SERVICE") return MEMORY_INPUT_SCHEMA;
  if (capabilityType === "RESOURCE" && kindOf(descriptor) !== "PLUGIN") return NO_INPUT;
  if (capabilityType !== "PROMPT") return parseSchemaText(inputSchemaJSON);
  const declared = parseSchemaText(parametersSchemaJSON);
  const saysNothing = Object.keys(declared ?? {}).every((key) => key === "type");
  return saysNothing && descriptor.executionPointer !== SERVER_FORMAT
    ? impliedSchema(parseTemplate(template ?? ""))
    : declared;
}

/** What a capability takes and gives, from its descriptor alone. It throws for a schema that cannot be used. */
export function schemasOf(descriptor: Descriptor): Schemas {
  return { inputSchema: inputSchemaOf(descriptor), outputSchema: parseSchemaText(descriptor.outputSchemaJSON) };
}

/** Whether a descriptor says how it runs. Its package, server or API may still turn out to be missing. */
export function isCallable({
  capabilityType,
  resourceType,
  contentHash,
  executionPointer,
  template,
  hosting,
}: Descriptor): boolean {
  if (hosting || executionPointer === SERVER_FORMAT) return true;
  if (capabilityType === "TOOL") return (contentHash ?? executionPointer) !== undefined;
  if (capabilityType === "PROMPT") return template !== undefined;
  return resourceType !== "PLUGIN" || contentHash !== undefined;
}

export function notCallable({ id }: Descriptor): KnirvError {
  const message = `${id} names no plugin, HTTP API or server that knirv can run.`;
  return invalid("not_callable", message, `See what it is: knirv mcp info ${id}`);
}
