import { resolve } from "node:path";
import { KIB } from "../../../../platform/limits.js";
import { decodeText, readText } from "../../../../platform/read-file.js";
import { setSecret } from "../../../../sdk/http-tools/secrets.js";
import { command } from "../../../command.js";
import { CAPABILITY } from "../capability-views.js";

export default command({
  details:
    "The value comes from --file, a prompt or standard input. Only this capability gets it, and only for the host that it names now.",
  args: { capability: CAPABILITY, name: { help: "The NAME of its {{secrets.NAME}}" } },
  options: { file: { help: "Read the value from a file", value: "file", complete: "file" } },
  examples: ["knirv mcp secret set weather API_KEY", "knirv mcp secret set weather API_KEY --file key.txt"],
  run: ({ ctx, args, options: { file } }) =>
    setSecret(ctx, {
      ...args,
      async ask(origin) {
        if (file !== undefined) return readText(resolve(ctx.cwd, file), 64 * KIB);
        return (
          ctx.ui.prompts?.password(`${args.name}, to be sent to ${origin}`) ??
          decodeText(await ctx.readStdin(), "Standard input")
        );
      },
    }),
  view: ({ capability, name, origin, storedIn }) => ({
    kind: "note",
    text: `${capability} can now send ${name} to ${origin}. It is kept in ${storedIn === "file" ? "a file that only you can read" : "the keychain"}.`,
  }),
});
