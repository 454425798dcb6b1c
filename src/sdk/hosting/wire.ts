// How a capability's input and output travel as an MCP tool's arguments and result.
import type { JsonObject } from "../../platform/json.js";

/** Keys in `_meta`: a request's payment, and a result's record, price and error. */
export const PAYMENT_KEY = "knirv/payment";
export const RECORD_KEY = "knirv/recordId";
export const PRICE_KEY = "knirv/price";
export const ERROR_KEY = "knirv/error";

/** A tool's arguments are an object. Any other input goes in one, as `input`. */
export function isWrapped(inputSchema: JsonObject | undefined): boolean {
  return (inputSchema?.type ?? "object") !== "object";
}
