import * as v from "valibot";
import type { Setting } from "./setting.js";

const AI_PROVIDERS = ["anthropic", "openai", "ollama"] as const;

export const AI_SETTINGS = {
  "ai.provider": {
    help: "The model's API: anthropic, openai (or one like it) or ollama",
    schema: v.picklist(AI_PROVIDERS, `must be one of ${AI_PROVIDERS.join(", ")}`),
  },
  "ai.model": {
    help: "The model's name at that provider",
    schema: v.pipe(v.string(), v.nonEmpty("must not be empty")),
  },
  "ai.baseUrl": {
    help: "The provider's URL, if it is not the usual one",
    schema: v.pipe(
      v.string(),
      v.regex(/^https?:\/\/[^\s/@]+(\/\S*)?$/, "must be an http or https URL without a password"),
    ),
  },
} as const satisfies Record<string, Setting>;
