import { failed, invalid } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import { schemaProblem } from "../../protocol/json-schema.js";

function usage({ properties, required }: JsonObject): string {
  const isRequired = (key: string): boolean => Array.isArray(required) && required.includes(key);
  const keys = isObject(properties) ? Object.keys(properties).slice(0, 12) : [];
  const words = keys.map((key) => (isRequired(key) ? `${key}=…` : `[${key}=…]`));
  return words.length > 0 ? `It takes: ${words.join(" ")}` : "Give JSON that fits its input schema, with --input.";
}

export function checkInput(name: string, schema: JsonObject | undefined, input: Json): void {
  const problem = schema && schemaProblem(schema, input);
  if (schema && problem !== undefined)
    throw invalid("bad_input", `The input does not fit ${name}: ${problem}.`, usage(schema));
}

export function checkOutput(name: string, schema: JsonObject | undefined, output: Json): void {
  const problem = schema && schemaProblem(schema, output);
  if (problem !== undefined)
    throw failed("bad_output", `The output of ${name} breaks its own schema: ${problem}.`, "Tell its author.");
}
