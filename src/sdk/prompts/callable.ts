import { invalid } from "../../platform/errors.js";
import { tooMuchOutput } from "../../plugins/sandbox.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { parseTemplate, renderTemplate } from "../../protocol/template.js";
import type { Callable } from "../calls/callable.js";
import { withDefaults } from "../calls/input.js";
import { schemasOf } from "../calls/schemas.js";

/** A prompt's output is its template, filled in, as a string. */
export function promptCallable(descriptor: Descriptor): Callable {
  if (descriptor.template === undefined)
    throw invalid("bad_descriptor", `${descriptor.id} has no template.`, "Its owner must update it.");
  const template = parseTemplate(descriptor.template);
  const { inputSchema } = schemasOf(descriptor);
  return {
    inputSchema,
    prepare: async (input) => ({
      interaction: "PROMPT_USAGE",
      async run({ limits }) {
        const text = renderTemplate(template, withDefaults(input, inputSchema), limits.outputBytes);
        if (text === undefined) throw tooMuchOutput(limits);
        return text;
      },
    }),
  };
}
