import { listSecrets } from "../../../../sdk/http-tools/secrets.js";
import { command } from "../../../command.js";
import { CAPABILITY } from "../capability-views.js";

export default command({
  args: { capability: CAPABILITY },
  examples: ["knirv mcp secret list weather"],
  run: ({ ctx, args }) => listSecrets(ctx, args.capability),
  view: (secrets) => ({
    kind: "table",
    columns: ["Name", "Sent to", "Set"],
    rows: secrets.map(({ name, origin, set }) => [name, origin, set]),
    empty: "It uses no secrets.",
  }),
});
