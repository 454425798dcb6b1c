import { recordUriOf } from "../../src/protocol/uri.js";

export const HASH = `0x${"5a".repeat(32)}` as const;

export const URIS = [
  "knirv://word-count.resource/a/b?version=1.0.0&x=%20",
  "knirv://network/usd_abc",
  "knirv://dve/a/b",
  "knirv://auth?a=b",
  recordUriOf(HASH),
];

export const SCHEMA = {
  type: "object",
  properties: {
    id: { type: "string" },
    n: { type: "number" },
    tags: { type: "array", items: { type: "integer" } },
    a: { $ref: "#" },
  },
};
