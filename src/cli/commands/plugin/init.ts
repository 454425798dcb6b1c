import { initPlugin } from "../../../sdk/plugins/init.js";
import { command } from "../../command.js";

export default command({
  details: "Each template runs at once, with nothing to install or build.",
  args: { folder: { help: "Where to write it (default: here)", optional: true, complete: "file" } },
  options: {
    template: {
      help: "The language (default: js)",
      value: "name",
      short: "t",
      aliases: ["runtime"],
      choices: ["js", "ts", "typescript", "wasm", "process"],
    },
    name: { help: "The plugin's name (default: the folder's)", value: "name" },
  },
  examples: ["knirv plugin init greeter", "knirv plugin init greeter --template wasm"],
  run: ({ ctx, args: { folder = "." }, options: { template, name } }) =>
    initPlugin(ctx, { folder, name, template: template === "typescript" ? "ts" : template }),
  view: ({ folder, files }, { args: { folder: given = "." } }) => [
    { kind: "text", text: folder },
    {
      kind: "note",
      text: `Wrote ${files.join(", ")}. Run it: knirv plugin run ${/\s/.test(given) ? `"${given}"` : given} name=Ada`,
    },
  ],
});
