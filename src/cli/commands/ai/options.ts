import type { Option } from "../../command.js";
import { parsePositive } from "../../options.js";

export const MODEL_OPTIONS = {
  model: { help: "The model (default: the ai.model setting)", value: "name" },
  attempts: { help: "How many replies it gets to be right in (default: 3)", value: "n", parse: parsePositive },
} as const satisfies Record<string, Option>;
