import { removeSecret } from "../../../../sdk/http-tools/secrets.js";
import { command } from "../../../command.js";
import { CAPABILITY } from "../capability-views.js";

export default command({
  args: { capability: CAPABILITY, name: { help: "The secret's name" } },
  examples: ["knirv mcp secret remove weather API_KEY"],
  run: ({ ctx, args }) => removeSecret(ctx, args.capability, args.name),
  view: ({ capability, name }) => ({ kind: "note", text: `${capability} no longer has ${name}.` }),
});
