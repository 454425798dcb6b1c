import type { jsonSchemaValidator, StandardSchemaV1 } from "@modelcontextprotocol/client";
import { isObject, type JsonObject } from "../platform/json.js";

/** The SDK's own schemas would drop the fields that they do not know. */
export const ANY_OBJECT: StandardSchemaV1<unknown, JsonObject> = {
  "~standard": {
    version: 1,
    vendor: "knirv",
    validate: (value) => (isObject(value) ? { value } : { issues: [{ message: "it is not an object" }] }),
  },
};

/** Results are passed on as they came, and their readers check them. */
export const NO_VALIDATOR: jsonSchemaValidator = {
  getValidator: () => (input) => ({ valid: true, data: input as never, errorMessage: undefined }),
};
