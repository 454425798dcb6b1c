import { denied, failed, invalid } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";
import { formatAmount, parseAmount } from "../../protocol/amount.js";
import { schemaProblem } from "../../protocol/json-schema.js";
import { usageOf } from "./input.js";

export function checkInput(name: string, schema: JsonObject | undefined, input: Json): void {
  const problem = schema && schemaProblem(schema, input);
  if (schema && problem !== undefined)
    throw invalid("bad_input", `The input does not fit ${name}: ${problem}.`, usageOf(schema));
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
