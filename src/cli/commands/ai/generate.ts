import { join } from "node:path";
import type { Context } from "../../../platform/context.js";
import { type Generated, type GenerateRequest, PROCEDURE_FILE } from "../../../sdk/ai/generated.js";
import { type Command, command } from "../../command.js";
import { commandLine } from "../../words.js";
import { MODEL_OPTIONS } from "./options.js";

function generator(
  kind: string,
  example: string,
  generate: (ctx: Context, request: GenerateRequest) => Promise<Generated>,
): Command {
  return command({
    details: `The model writes the ${kind} and its test cases. They run in the sandbox, and failures go back to the model. Files are written only once all pass, and nothing is registered.`,
    options: {
      description: { help: "What it should do", value: "text", required: true },
      output: {
        help: "An empty or new folder (default: its name)",
        value: "folder",
        complete: "file",
        aliases: ["out"],
      },
      ...MODEL_OPTIONS,
    },
    examples: [`knirv mcp generate ${kind} --description "${example}"`],
    run: ({ ctx, options }) => generate(ctx, options),
    view: ({ name, folder, files, tests, attempts, standIns = [] }) => [
      {
        kind: "card",
        title: `Wrote ${name}`,
        fields: [
          ["Folder", folder],
          ["Files", files.join(" ")],
          ["Tests", `${tests} passed, at attempt ${attempts}`],
          ["Not run", standIns.join(", ")],
        ],
      },
      {
        kind: "note",
        text: `The model wrote the tests too, so read both before you publish it:\n${commandLine(["mcp", "register", kind === "plugin" ? folder : join(folder, PROCEDURE_FILE)])}`,
      },
    ],
  });
}

export const plugin = generator("plugin", "Converts CSV to JSON", async (ctx, request) =>
  (await import("../../../sdk/ai/generate-plugin.js")).generatePlugin(ctx, request),
);

export const procedure = generator("procedure", "Counts the words of two texts", async (ctx, request) =>
  (await import("../../../sdk/ai/generate-procedure.js")).generateProcedure(ctx, request),
);
