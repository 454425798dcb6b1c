import * as v from "valibot";
import type { Setting } from "./setting.js";

export const PLUGIN_SETTINGS = {
  "fetch.allowPrivate": {
    help: "Let what a remote ledger names reach local files and private addresses (KNIRV_ALLOW_PRIVATE=1)",
    schema: v.boolean("must be true or false"),
    fallback: false,
  },
  "fetch.ipfsGateway": {
    help: "The HTTP gateway that serves ipfs:// locations",
    schema: v.pipe(
      v.string(),
      v.check((text) => /^https?:\/\//.test(text) && URL.canParse(text), "must be an http or https URL"),
    ),
  },
} as const satisfies Record<string, Setting>;
