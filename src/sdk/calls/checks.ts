import { denied, failed, invalid } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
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

/** `limit` is NRN, as the caller wrote it. */
export function checkPrice(id: string, price: bigint, limit: string | undefined, verb = "costs"): void {
  if (limit === undefined || price <= parseAmount(limit)) return;
  const message = `${id} ${verb} ${formatAmount(price)} NRN, which is over your limit of ${formatAmount(parseAmount(limit))} NRN.`;
  throw denied("price_too_high", message, "Raise --max-price to call it.");
}
