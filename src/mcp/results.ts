import type { jsonSchemaValidator, StandardSchemaV1 } from "@modelcontextprotocol/client";
import { isObject, type JsonObject, nestsDeeperThan } from "../platform/json.js";
import { MAX_DEPTH, MIB } from "../platform/limits.js";

export const MAX_MESSAGE_BYTES = 64 * MIB;

/** The SDK's own schemas would drop the fields that they do not know. */
export const ANY_OBJECT: StandardSchemaV1<unknown, JsonObject> = {
  "~standard": {
    version: 1,
    vendor: "knirv",
    validate: (value) =>
      isObject(value) && !nestsDeeperThan(value, MAX_DEPTH)
        ? { value }
        : { issues: [{ message: `it is not an object of at most ${MAX_DEPTH} levels` }] },
  },
};

/** Results are passed on as they came, and their readers check them. */
export const NO_VALIDATOR: jsonSchemaValidator = {
  getValidator: () => (input) => ({ valid: true, data: input as never, errorMessage: undefined }),
};
